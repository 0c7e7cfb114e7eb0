package boats

import (
	"fmt"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

const (
	// The boat may carry a weight of 10, and its load 8 weighs 4.
	limited  = `"limit":{"weight_thousandths":10000},"loads":[8],"sizes":[{"weight_thousandths":4000}]`
	arriving = `"intents":[{"id":1,"mark":` + mark + `,"loads":[{"load":9}],"reserved":{"weight_thousandths":5000}}]`
	leaving  = `"intents":[{"id":1,"mark":` + mark + `,"loads":[{"load":8,"carrier":7}]}]`
)

func weighing(weight api.Amount) api.Size { return api.Size{Weight: weight * api.Unit} }

func TestRoomIsRefusedOnlyIfNoEndOfAnIntentWouldFreeIt(t *testing.T) {
	for _, c := range []struct {
		members []string
		load    api.Berth
		answer  string
	}{
		{[]string{limited}, api.Berth{Load: 1, Size: weighing(6)}, "<nil>"},
		{[]string{limited}, api.Berth{Load: 1, Size: weighing(7)}, "over_capacity"},
		{[]string{limited}, api.Berth{Load: 1, Size: api.Size{Volume: 99 * api.Unit}}, "<nil>"},
		{[]string{limited}, api.Berth{Load: 8, Carrier: 7, Size: weighing(10)}, "<nil>"},
		{[]string{limited}, api.Berth{Load: 8, Carrier: 7, Size: weighing(11)}, "over_capacity"},
		{[]string{limited, arriving}, api.Berth{Load: 1, Size: weighing(1)}, "<nil>"},
		{[]string{limited, arriving}, api.Berth{Load: 1, Size: weighing(2)}, "busy"},
		{[]string{limited, arriving}, api.Berth{Load: 1, Size: weighing(7)}, "over_capacity"},
		{[]string{limited, leaving}, api.Berth{Load: 1, Size: weighing(7)}, "busy"},
		{[]string{`"limit":{"weight_thousandths":10000},"loads":[8]`}, api.Berth{Load: 1, Size: weighing(1)}, "busy"},
		{[]string{`"loads":[8]`}, api.Berth{Load: 1, Size: weighing(1)}, "<nil>"},
	} {
		err := stored(t, c.members...).addIntent(intent{Loads: []api.Berth{c.load}})
		want(t, fmt.Sprint(c.load, " onto ", c.members), err, c.answer)
	}
}

func TestALimitWaitsForRoomThatIsReserved(t *testing.T) {
	want(t, "above it", stored(t, limited, arriving).setLimit(weighing(9)), "<nil>")
	want(t, "within it", stored(t, limited, arriving).setLimit(weighing(4)), "busy")
	refusal := fault.From(stored(t, limited, arriving).setLimit(weighing(3)))
	want(t, "below what is aboard", refusal.Fields, "map[weight:4 is aboard, which is over a limit of 3]")
}

func TestSettlingUsesReservedRoomOrGivesItBack(t *testing.T) {
	for used, now := range map[string]api.Berth{
		"9": {Load: 9, Carrier: 7, Size: weighing(5)}, "4": {Load: 9, Size: weighing(5)},
	} {
		b := stored(t, limited, arriving)
		b.settle(1, []api.Berth{now})
		want(t, "used and reserved", fmt.Sprint(b.used().Weight, b.reserved().Weight), used+" 0")
	}
}
