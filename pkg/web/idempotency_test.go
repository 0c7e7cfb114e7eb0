package web

import (
	"testing"

	"github.com/marina-freight/marina/pkg/api"
)

func TestTheCanonicalFormOfABoatNeverChanges(t *testing.T) {
	extras := []api.Extra{{Name: "z", JSON: `{"b":1.50,"a":"\u00e9"}`}, {Name: "flag", JSON: `[2,1]`}}
	got, err := canonical(api.BoatInput{Name: new("Sea Witch"), Extras: &extras})
	const want = `{"Name":"Sea Witch","Extras":[{"name":"flag","json":"[2,1]"},{"name":"z","json":"{\"a\":\"é\",\"b\":1.50}"}]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
	if extras[0].JSON != `{"b":1.50,"a":"\u00e9"}` {
		t.Errorf("the extras to store have become %v", extras)
	}
}

func TestTheCanonicalFormOfAMapIsSorted(t *testing.T) {
	headers := map[string]string{"D": "4", "B": "2", "A": "1", "C": "3", "E": "5"}
	const want = `{"Headers":{"A":"1","B":"2","C":"3","D":"4","E":"5"}}`
	for range 20 {
		if got, err := canonical(api.WebhookInput{Headers: &headers}); err != nil || string(got) != want {
			t.Fatalf("got %s and %v, want %s", got, err, want)
		}
	}
}
