package profile

import (
	"net/url"
	"slices"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
)

func TestARequestNeedsTheHighestFormatOfWhatItUses(t *testing.T) {
	route := *all[0].Route("POST /webhooks")
	spec := *route.spec
	spec.Format = 2
	spec.Parameters = []routes.Parameter{{Name: "new", Format: 4}, {Name: "old"}}
	route.spec = &spec
	route.parametersInQuery = route.queryParameters()
	route.noteFormats()
	for _, c := range []struct {
		query, body string
		want        int
	}{
		{"old=1", `{"url":"x"}`, 2},
		{"new=+", `{"headers":null}`, 2},
		{"", `{"headers":{ }}`, 2},
		{"", `{"HEADERS":{"A":"b"}}`, 3},
		{"new=1", `{"headers":{"A":"b"}}`, 4},
	} {
		members, err := body.Parse([]byte(c.body), "")
		if got := route.FormatNeeded(&url.URL{RawQuery: c.query}, members); got != c.want || err != nil {
			t.Errorf("?%s with %s needs format %d, want %d (%v)", c.query, c.body, got, c.want, err)
		}
	}
	if slices.Contains(all[0].Route("GET /webhooks").faults(false), fault.UpgradePending) {
		t.Error("a route that needs no format is documented to")
	}
}
