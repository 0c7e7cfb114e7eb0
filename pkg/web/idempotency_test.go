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
