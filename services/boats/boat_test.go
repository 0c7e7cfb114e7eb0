package boats

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	owned = `"owner":{"id":3,"sub":"me"}`
	mark  = `{"saga":"any","since":"2026-01-01T00:00:00Z"}`
	// Load 9 was ashore in its epoch 4.
	intentOn9 = `"intents":[{"id":1,"mark":` + mark + `,"loads":[{"load":9,"epoch":4}]}]`
)

// stored returns boat 7 with some more members, as it would be read from the store.
func stored(t *testing.T, members ...string) *boat {
	t.Helper()
	b := &boat{}
	body := strings.Join(append([]string{`"name":"Sea Witch","type":"Sloop","length":28`}, members...), ",")
	if err := json.Unmarshal([]byte("{"+body+"}"), b, json.RejectUnknownMembers(true)); err != nil {
		t.Fatal(err)
	}
	b.ID = 7
	return b
}

func want(t *testing.T, what string, got any, expected string) {
	t.Helper()
	if fmt.Sprint(got) != expected {
		t.Errorf("%s:\n got %v\nwant %s", what, got, expected)
	}
}

func TestABoatIsListedOnlyWhileClientsCanSeeIt(t *testing.T) {
	const all = "* type:sloop"
	for members, index := range map[string]string{
		`"public":false`: `{[` + all + `] sea witch}`,
		`"public":true`:  `{[` + all + ` public public type:sloop] sea witch}`,
		owned:            `{[owner:3 ` + all + ` sub:"me" sub:"me" type:sloop] sea witch}`,
		owned + `,"public":true`: `{[owner:3 ` + all + ` sub:"me" sub:"me" type:sloop ` +
			`public public type:sloop public owner:3] sea witch}`,
		owned + `,"launching":` + mark: `{[owner:3 pending] sea witch}`,
		owned + `,"scrapping":` + mark: `{[owner:3 pending] }`,
		intentOn9:                      `{[pending ` + all + `] sea witch}`,
		`"namesake":true`:              `{[` + all + ` namesake:sea witch] }`,
	} {
		b := stored(t, members)
		got := b.Index()
		want(t, members+" can be searched for", slices.ContainsFunc(got.Tags, store.IsTerm), fmt.Sprint(b.visible()))
		got.Tags = slices.DeleteFunc(got.Tags, store.IsTerm)
		want(t, members, fmt.Sprintf("{%v %s}", got.Tags, got.Unique), index)
	}
}

func TestOnlyItsOwnerMayChangeABoat(t *testing.T) {
	me, anyone := api.Actor{Sub: "me"}, api.Actor{Unrestricted: true}
	want(t, "the owner", stored(t, owned).allow(me), "<nil>")
	want(t, "someone else", stored(t, owned).allow(api.Actor{Sub: "you"}), "not_owner")
	want(t, "with no owner", stored(t).allow(me), "no_owner")
	want(t, "on an open route", stored(t, owned).allow(anyone), "<nil>")
	want(t, "while it is created", stored(t, owned, `"launching":`+mark).allow(me), "boat_not_found")
	want(t, "while it is deleted", stored(t, owned, `"scrapping":`+mark).allow(anyone), "boat_not_found")
}

func TestAPatchChangesExtraAttributesAndAddsNone(t *testing.T) {
	b := stored(t, `"extras":[{"name":"Flag","json":"1"},{"name":"flag","json":"2"}]`)
	amend := func(name, value string) error {
		return b.apply(api.BoatInput{Amendments: []api.Extra{{Name: name, JSON: value}}})
	}
	want(t, "the exact name", amend("flag", "3"), "<nil>")
	want(t, "another case", amend("FLAG", "4"), "<nil>")
	want(t, "a new name", amend("mast", "5"), "no_known_attribute")
	want(t, "the extras", b.Extras, "[{Flag 4} {flag 3}]")
	want(t, "too much in all", amend("flag", strings.Repeat("1", api.MaxExtraBytes)), "invalid_attribute")
}

func TestSettlingCopiesWhatTheLoadSays(t *testing.T) {
	for _, c := range []struct {
		name, before string
		positions    []api.Berth
		after        string
	}{
		{"it came aboard", `"loads":[8]`, []api.Berth{{Load: 9, Carrier: 7}}, "[8 9]"},
		{"it stayed aboard", `"loads":[9,8]`, []api.Berth{{Load: 9, Carrier: 7}}, "[9 8]"},
		{"it went ashore", `"loads":[9,8]`, []api.Berth{{Load: 9}}, "[8]"},
		{"another boat got it", `"loads":[8]`, []api.Berth{{Load: 9, Carrier: 6}}, "[8]"},
		{"it was deleted", `"loads":[9,8]`, nil, "[8]"},
	} {
		b := stored(t, c.before, intentOn9)
		b.settle(1, c.positions)
		want(t, c.name, b.Loads, c.after)
		want(t, c.name+", and intents are left", len(b.Intents), "0")
		b.settle(1, []api.Berth{{Load: 9, Carrier: 7}})
		b.settle(1, nil)
		want(t, c.name+", and is settled again", b.Loads, c.after)
	}
}

func TestABoatThatIsBeingDeletedKeepsItsIntentsToFenceThem(t *testing.T) {
	b := stored(t, `"loads":[8]`, intentOn9, `"scrapping":`+mark)
	b.settle(1, nil)
	want(t, "loads to release", b.loadsToRelease(),
		fmt.Sprint([]api.Berth{{Load: 8, Carrier: 7}, {Load: 9, Carrier: 7, Epoch: 4}}))
}

func TestAMoveWaitsForItsLoadAndForAPlace(t *testing.T) {
	add := func(listed int, from api.Berth, members ...string) error {
		b := stored(t, members...)
		b.Loads = make([]store.ID, listed)
		return b.addIntent(intent{Loads: []api.Berth{from}})
	}
	want(t, "the same load", add(0, api.Berth{Load: 9}, intentOn9), "busy")
	want(t, "another load", add(0, api.Berth{Load: 8}, intentOn9), "<nil>")
	want(t, "the last place", add(api.MaxLoads-1, api.Berth{Load: 8}), "<nil>")
	want(t, "the last place may be taken", add(api.MaxLoads-1, api.Berth{Load: 8}, intentOn9), "busy")
	want(t, "a full boat", errors.Is(add(api.MaxLoads, api.Berth{Load: 8}), fault.LimitReached), "true")
	want(t, "leaving a full boat", add(api.MaxLoads, api.Berth{Load: 8, Carrier: 7}), "<nil>")
}

func TestAnImportedBoatMustBeWhole(t *testing.T) {
	want(t, "a whole boat", stored(t, owned, intentOn9, `"loads":[1,2]`).Validate(), "<nil>")
	want(t, "an empty one", (&boat{}).Validate(), "a boat needs a name, a type and a length")
	for _, members := range []string{
		`"owner":{"id":3}`, `"loads":[1,1]`, `"intents":[{"id":1}]`,
		`"extras":[{"name":"Self","json":"1"}]`, `"extras":[{"name":"a","json":"{"}]`,
		`"sizes":[{}]`, `"limit":{"weight_thousandths":-1}`, `"loads":[1],"sizes":[{"volume_thousandths":9999999999001}]`,
	} {
		want(t, members+" is refused", stored(t, members).Validate() != nil, "true")
	}
}
