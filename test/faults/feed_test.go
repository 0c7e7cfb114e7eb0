package faults_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// checkFeed wants the events to rebuild exactly what is stored.
func (w *world) checkFeed(s state) {
	w.Helper()
	rig.Check(w.feed.Read())
	dock, err := rig.Replay(w.feed.Events)
	if err != nil {
		w.Fatalf("%v\n%s", err, lines(w.feed.Events))
	}
	var stored, rebuilt []string
	for id, d := range s["boats"] {
		stored = append(stored,
			fmt.Sprintf("%d %q %d %q %d%s", id, d.Name, d.Length, d.Owner.Sub, d.Limit.Thousandths/1000, d.Voyage))
	}
	for id, d := range s["loads"] {
		stored = append(stored, fmt.Sprintf("%d %q %d %d %t", id, d.Item, d.Weight, d.Carrier, d.Delivered))
	}
	for id, r := range dock.Boats {
		var boat struct {
			Name, Owner string
			Length      int
			Capacity    struct{ Weight int }
			Voyage      voyage
		}
		rig.Check(json.Unmarshal(rig.Must(json.Marshal(r.Values)), &boat))
		rebuilt = append(rebuilt,
			fmt.Sprintf("%s %q %d %q %d%s", id, boat.Name, boat.Length, boat.Owner, boat.Capacity.Weight, boat.Voyage))
	}
	for id, r := range dock.Loads {
		carrier := cmp.Or(r.Carrier, "0")
		rebuilt = append(rebuilt, fmt.Sprintf("%s %s %s %s %t", id, r.Values["item"], r.Values["weight"], carrier, r.Delivered))
	}
	rig.Equal(w, "what the feed rebuilds", slices.Sorted(slices.Values(rebuilt)), slices.Sorted(slices.Values(stored)))
	for _, e := range w.feed.Events {
		if e.Data.Actor == "" {
			w.Errorf("nobody is named in %s", e)
		}
	}
}

func lines(events []rig.Event) string {
	var text strings.Builder
	for _, e := range events {
		fmt.Fprintln(&text, e)
	}
	return text.String()
}

func TestEveryFaultInCollectingEvents(t *testing.T) {
	// The two services are called together, so a message is known by its name and how often that has come.
	var clean []string
	atEveryPoint(t, func(t *testing.T, n int, f fault) []string {
		c := newCast(t)
		c.carryOn([]string{"me DELETE /loads/$y", "me DELETE /boats/$a"})
		seen := map[string]int{}
		c.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
			if scope.From(ctx).Request != "collect-events" {
				return none, 0
			}
			seen[point]++
			message := fmt.Sprint(point, " ", seen[point])
			if n == 0 && seen[point] <= 3 {
				clean = append(clean, message)
			} else if n > 0 && message == clean[n-1] {
				return f, 0
			}
			return none, 0
		})
		time.Sleep(1100 * time.Millisecond)
		for unknown(c.do("me PUT /boats/$b/loads/$x", "")) {
			time.Sleep(time.Second)
		}
		c.settle()
		c.follow(nil)
		c.release()
		c.settle()
		rig.Equal(t, "events", len(c.feed.Events), 16)
		return clean
	})
	for _, point := range []string{"insert events", "replace loads", "replace boats", "call loads take-events"} {
		rig.Equal(t, point+" is struck", slices.Contains(clean, point+" 1"), true)
	}
}

func TestWhoeverFinishesASagaDoesSoInTheNameOfWhoeverBeganIt(t *testing.T) {
	for _, step := range []string{
		`POST /boats/$a/loads {"loads":[$free]}`, `POST /boats/$a/unload {"deliver":true}`, "DELETE /boats/$a",
	} {
		synctest.Test(t, func(t *testing.T) {
			c := newCast(t)
			c.people["first"] = c.anyone.AsRole("first", "dispatcher")
			c.people["second"] = c.anyone.AsRole("second", "dispatcher")
			c.settle()
			before := len(c.feed.Events)
			c.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
				if scope.From(ctx).Request == "saga" && point == "replace boats" {
					return replyCut, 0
				}
				return none, 0
			})
			c.do("first "+step, "saga").Want(503)
			c.do("second "+step, "")
			c.settle()
			rig.Equal(t, step+" has events", len(c.feed.Events) > before, true)
			for _, e := range c.feed.Events[before:] {
				rig.Equal(t, e.String(), e.Data.Actor, "first")
			}
		})
	}
}

// stopAndWait stops every replica for a time that would take too long even on the fake clock, and starts one of each.
func (w *world) stopAndWait(d time.Duration) {
	for _, replicas := range w.replicas {
		replicas[0].stop()
		replicas[1].stop()
	}
	time.Sleep(d)
	for _, replicas := range w.replicas {
		w.boot(replicas[0].entry, 0)
	}
	time.Sleep(promised)
}

func TestOldEventsExpireAndOnlyACursorThatMissedSomeIsRefused(t *testing.T) {
	const day = 24 * time.Hour
	synctest.Test(t, func(t *testing.T) {
		db := newMemory()
		w := newWorld(t, db)
		viewer := func() rig.Client { return w.anyone.AsRole("viewer", "viewer") }
		atStart := viewer().Get("/events").Text("next")
		first := w.anyone.NewLoad()
		time.Sleep(promised)
		w.anyone.NewLoad()
		w.anyone.NewLoad()
		time.Sleep(promised)
		old := viewer().Get("/events").Texts("events", "id")
		w.stopAndWait(364 * day)
		w.anyone.Patch("/loads/"+first, `{"volume":4}`).Want(200)
		time.Sleep(promised)
		rig.Equal(t, "events within a year", len(viewer().Get(atStart).Texts("events", "id")), 4)

		w.stopAndWait(2 * day)
		for _, path := range []string{atStart, "/events?after=" + old[0], "/events?after=" + old[1]} {
			viewer().Get(path).WantCode(410, "cursor_expired")
		}
		for _, path := range []string{"/events", "/events?after=" + old[2], "/loads/" + first + "/history?cursor=" + old[0]} {
			rig.Equal(t, path, viewer().Get(path).Want(200).Texts("events", "type"), "[load.updated]")
		}

		atEnd := viewer().Get("/events").Text("next")
		w.stopAndWait(400 * day)
		viewer().Get(atEnd).WantJSON(`{"events":[],"next":%q}`, atEnd)
		rig.Equal(t, "batches that are kept", len(shelf{db, "events", "default"}.tagged(store.All)), 1)
		w.anyone.NewLoad()
		time.Sleep(promised)
		rig.Equal(t, "the log goes on", viewer().Get(atEnd).Texts("events", "type"), "[load.created]")
	})
}

func TestAFullOutboxRefusesChangesUntilItHasBeenEmptied(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCast(t)
		c.follow(func(_ context.Context, from *replica, _ string) (fault, time.Duration) {
			if from.entry.Name == "events" {
				return requestCut, 0
			}
			return none, 0
		})
		edit := func(n int) rig.Response {
			return c.send(fmt.Sprintf(`me PUT /boats/$a {"name":"a","type":"t","length":1,"log":"%060000d"}`, n), "")
		}
		accepted := 0
		for accepted < 20 && edit(accepted).Status == 200 {
			accepted++
		}
		rig.Equal(t, "edits of 120 KB that fit", accepted, 10)
		edit(99).Want(503)
		c.carryOn([]string{`me PATCH /boats/$b {"length":2}`, "me PUT /boats/$a/loads/$free"})
		c.follow(nil)
		c.settle()
		edit(99).Want(200)
	})
}
