package events

import (
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

func TestEventsAreMergedByTimeAsFarAsBothServicesHaveGivenAll(t *testing.T) {
	now := time.Unix(1000, 0)
	// An event's key is its time in seconds.
	at := func(load store.ID, seconds ...int64) (events []api.Event) {
		for _, s := range seconds {
			events = append(events, api.Event{Key: store.ID(s), Load: load, Time: s * 1e6})
		}
		return events
	}
	for _, c := range []struct {
		name         string
		first, other api.Outgoing
		keys         string
	}{
		{"all are given", api.Outgoing{Events: at(1, 1, 4)}, api.Outgoing{Events: at(2, 2, 3)}, "[1 2 3 4]"},
		{"one has more", api.Outgoing{Events: at(1, 1, 4)}, api.Outgoing{Events: at(2, 2), More: true}, "[1 2]"},
		{"one is too new", api.Outgoing{Events: at(1, 1, 1000)}, api.Outgoing{}, "[1]"},
		{"a clock is wrong", api.Outgoing{Events: at(1, 1000)}, api.Outgoing{Events: at(2, 9000)}, "[9000]"},
		{"and its load has one that is too new", api.Outgoing{Events: at(1, 1000, 9000)}, api.Outgoing{}, "[]"},
	} {
		var keys []store.ID
		for _, e := range merge([]api.Outgoing{c.first, c.other}, now).ripe {
			keys = append(keys, e.Key)
			want(t, c.name+", and an event is in the future", e.Time > now.UnixMicro(), "false")
		}
		want(t, c.name, keys, c.keys)
	}
}
