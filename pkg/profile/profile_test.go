package profile

import (
	"errors"
	"net/url"
	"testing"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

func TestTheUnifiedAPIOrTheOperatorsHasEveryRouteAndAnswer(t *testing.T) {
	for key, declared := range routes.All {
		own, other := &unified, &operator
		if declared.IsOperators {
			own, other = other, own
		}
		route := own.routes[key]
		if route == nil || other.routes[key] != nil {
			t.Fatalf("%s is not in %s alone", key, own.Name)
		}
		for _, code := range route.faults(true) {
			if own.errors[code].text+unified.errors[code].text == "" {
				t.Errorf("%s has no text", code)
			}
		}
	}
}

func FuzzQuery(f *testing.F) {
	for _, seed := range []string{
		"", "limit=100&offset=3", "limit=0", "cursor=" + encodeCursor(store.Cursor{Created: 1, ID: 2}), "cursor=%ff",
		"cursor=____________________-w",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, query string) {
		params, _ := url.ParseQuery(query)
		q, err := unified.Route("GET /loads").Query(params)
		if err != nil {
			if !errors.Is(err, fault.InvalidParameter) {
				t.Errorf("got the error %v", err)
			}
			return
		}
		again, _ := decodeCursor(encodeCursor(q.After))
		if q.Limit < 1 || q.Limit > maxLimit || q.Offset < 0 || q.After.Created < 0 || q.After.ID < 0 || again != q.After {
			t.Errorf("accepted %+v", q)
		}
	})
}

// FuzzBoat checks that a boat that is accepted can be shown, and sent back unchanged.
func FuzzBoat(f *testing.F) {
	for _, seed := range []string{
		`{"name":" e\u0301","TYPE":"b","length":"2.8e1","public":"true","$x":[1.0, {}],"self":1}`,
		`{"name":"a","type":"b","length":1e-999999999}`, `{"name":"a","type":"b","length":1,"loads":[{"id":"3"}]}`,
		`{"ſelf":1,"":2}`,
	} {
		f.Add([]byte(seed))
	}
	route := unified.Route("POST /boats")
	through := func(raw []byte) ([]byte, error) {
		members, err := body.Parse(raw, "")
		if err != nil {
			return nil, err
		}
		in, err := unified.Boats.Decode(route, members, 0)
		if err != nil {
			return nil, err
		}
		return unified.Boats.JSON(route, "http://a", api.Boat{
			ID: 1, Name: *in.Name, Type: *in.Type, Length: *in.Length, Public: *in.Public,
			Extras: *in.Extras, Loads: *in.Loads, Owner: api.OwnerRef{Sub: "me"},
		}), nil
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		shown, err := through(raw)
		if err != nil {
			if reply := Refuse(&unified, route, fault.From(err)); reply.Status != 400 || !jsontext.Value(reply.Body).IsValid() {
				t.Errorf("refused with %d %s", reply.Status, reply.Body)
			}
			return
		}
		if again, err := through(shown); string(again) != string(shown) {
			t.Errorf("%s came back as %s, %v", shown, again, err)
		}
	})
}
