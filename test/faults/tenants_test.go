package faults_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

func TestEveryFaultInChangingATenant(t *testing.T) {
	hosts := []string{"north.docks.test", "wanted.test"}
	for _, step := range []string{
		`PUT /tenants/south {"hosts":["wanted.test"]}`,
		`PATCH /tenants/north {"hosts":["wanted.test"]}`,
		`PATCH /tenants/north {"suspended":true}`,
	} {
		var done string
		request := strings.SplitN(step, " ", 3)
		atEveryPoint(t, func(t *testing.T, n int, f fault) (points []string) {
			d := newDocks(t)
			d.add("north")
			// Each replica now remembers one host, and that the other has no tenant.
			d.statusesAt(hosts[0])
			d.statusesAt(hosts[1])
			const undone = "[{north [north.docks.test] false <nil> <nil>}]"
			d.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
				if scope.From(ctx).Request == "saga" {
					if points = append(points, point); len(points) == n {
						return f, 0
					}
				}
				return none, 0
			})
			answer := d.operator.With("X-Request-Id", "saga").Do(request[0], request[1], request[2])
			d.follow(nil)
			got := d.settledTenants(hosts...)
			if n == 0 {
				done = got
			}
			if done == undone || (got != done && (got != undone || !unknown(answer))) {
				t.Fatalf("%s\nand left %s, which is neither done nor undone", answer, got)
			}
			if unknown(answer) {
				d.operator.Do(request[0], request[1], request[2])
			}
			d.operator.Put("/tenants/north", `{"hosts":["later.test"],"suspended":false}`).Want(200)
			d.operator.Put("/tenants/south", "{}")
			d.release()
			rig.Equal(t, "after the next steps, and a late message", d.settledTenants(hosts...),
				"[{north [later.test] false <nil> <nil>} {south [south.docks.test] false <nil> <nil>}]")
			return points
		})
	}
}

func TestEveryFaultInErasingATenant(t *testing.T) {
	var clean []string
	var runs, struck int
	erase := func(t *testing.T, target string, f fault) {
		d := newDocks(t)
		fill(d.add("doomed"))
		fill(d.add("spared"))
		spared := d.recordsOf("spared")
		d.operator.Suspend("doomed")
		// Both replicas take each step, so a message is known by its name and how often that has come.
		seen := map[string]int{}
		d.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
			isOwn := strings.Contains(point, "erase") || strings.HasPrefix(point, "replace tenants") ||
				(point == "read tenants" && scope.From(ctx).Service != "tenants" && scope.From(ctx).Service != "")
			if !isOwn {
				return none, 0
			}
			seen[point]++
			message := fmt.Sprint(point, " ", seen[point])
			if target == "" && (seen[point] == 1 || strings.HasPrefix(point, "replace")) {
				clean = append(clean, message)
			}
			if message != target {
				return none, 0
			}
			struck++
			if strings.HasPrefix(point, "erase") {
				// The store gives up a command at its deadline, so it cannot come later than this.
				time.AfterFunc(directory.LongestSweep-time.Millisecond, d.release)
			}
			return f, 0
		})
		for unknown(d.operator.Delete("/tenants/doomed")) {
			time.Sleep(time.Second)
		}
		d.operator.AwaitStatus("/tenants/doomed", 404)
		d.follow(nil)
		d.settledTenants("doomed.docks.test")
		rig.Equal(t, "its records, once it is gone", d.recordsOf("doomed"), "map[]")

		// Whatever is late meets the next tenant of that id.
		fill(d.add("doomed"))
		d.release()
		d.settledTenants("doomed.docks.test", "spared.docks.test")
		rig.Equal(t, "what the next has", d.recordsOf("doomed"), spared)
		rig.Equal(t, "what the neighbour has", d.recordsOf("spared"), spared)
	}
	synctest.Test(t, func(t *testing.T) { erase(t, "", none) })
	for _, point := range []string{"call boats erase", "call owners erase", "erase loads", "erase events", "read tenants"} {
		rig.Equal(t, point+" is struck", slices.Contains(clean, point+" 1"), true)
	}
	for i, message := range clean {
		for j, f := range faults {
			// The tables are all erased alike, so in the short form they share the faults.
			if strings.HasPrefix(message, "erase") && rig.Sized((i+j)%3 != 0, false) {
				continue
			}
			runs++
			t.Run(fmt.Sprint(message, "/", f), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) { erase(t, message, f) })
			})
		}
	}
	// Which replica wins a race can take a message away.
	rig.Equal(t, fmt.Sprintf("of %d runs, %d had their fault", runs, struck), struck > runs*3/4, true)
	t.Logf("%d points, %d runs, %d struck", len(clean), runs, struck)
}

func TestSlowWorkLeavesNothingOfAnErasedTenant(t *testing.T) {
	for delay := 100 * time.Millisecond; delay < timeout; delay += 400 * time.Millisecond {
		synctest.Test(t, func(t *testing.T) {
			d := newDocks(t)
			admin := d.add("doomed")
			fill(admin)
			d.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
				if scope.From(ctx).Request == "slow" && !strings.HasPrefix(point, "call") && !strings.Contains(point, "tenants") {
					return none, delay / 2
				}
				return none, 0
			})
			// An import has no deadline but its own, so it would outlast the erasure.
			d.running.Go(func() { admin.With("X-Request-Id", "slow").Upload("", rig.Manifest("slow", 20_000)) })
			time.Sleep(time.Millisecond)
			d.operator.Erase("doomed")
			time.Sleep(time.Minute)
			rig.Equal(t, fmt.Sprint("its records, with writes that take ", delay), d.recordsOf("doomed"), "map[]")
		})
	}
}

func TestAHostHasOneTenantUnderRandomFaults(t *testing.T) {
	hosts := []string{"a.test", "b.test", "c.test"}
	for seed := range rig.Sized(uint64(20), 500) {
		synctest.Test(t, func(t *testing.T) {
			d, dice := newDocks(t), rand.New(rand.NewPCG(seed, 1))
			d.follow(func(ctx context.Context, _ *replica, _ string) (fault, time.Duration) {
				if scope.From(ctx).Request != "race" {
					return none, 0
				}
				delay := time.Duration(dice.IntN(20)) * time.Millisecond
				if dice.IntN(25) == 0 {
					return faults[dice.IntN(len(faults))], delay
				}
				return none, delay
			})
			rig.Race(5, func(i int) (r rig.Response) {
				for round := range 3 {
					body := fmt.Sprintf(`{"hosts":[%q,%q]}`, hosts[(i+round)%3], hosts[(i*int(seed)+round)%3])
					r = d.operator.With("X-Request-Id", "race").Put(fmt.Sprint("/tenants/t", i), body)
					d.release()
					if unknown(r) {
						time.Sleep(time.Second)
					}
				}
				return r
			})
			d.follow(nil)
			d.release()
			settled := d.settledTenants(hosts...)
			for i, host := range hosts {
				isTaken := d.operator.Put(fmt.Sprint("/tenants/later", i), `{"hosts":["`+host+`"]}`).Status != 201
				rig.Equal(t, fmt.Sprintf("seed %d: %s is taken", seed, host), isTaken, strings.Contains(settled, host))
			}
		})
	}
}

func TestAChangeHoldsOnEveryReplicaWithinTwoSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDocks(t)
		// Each change falls on another part of the second.
		wantAfter := func(r rig.Response, status int) {
			t.Helper()
			rig.Equal(t, r.String(), r.Status < 300, true)
			time.Sleep(holdsWithin)
			rig.Equal(t, "the answers after "+r.String(), d.statusesAt("north.docks.test"), []int{status})
			time.Sleep(333 * time.Millisecond)
		}
		wantAfter(d.operator.Get("/tenants"), 404)
		wantAfter(d.operator.Put("/tenants/north", "{}"), 200)
		wantAfter(d.operator.Patch("/tenants/north", `{"suspended":true}`), 403)
		wantAfter(d.operator.Patch("/tenants/north", `{"suspended":false}`), 200)
		wantAfter(d.operator.Patch("/tenants/north", `{"hosts":["moved.test"]}`), 404)
		wantAfter(d.operator.Put("/tenants/south", `{"hosts":["north.docks.test"]}`), 200)
	})
}

func TestIdleTenantsCostNoMessage(t *testing.T) {
	var counts []map[string]int
	for _, n := range []int{1, 50} {
		synctest.Test(t, func(t *testing.T) {
			d := newDocks(t)
			for i := range n {
				d.operator.Put(fmt.Sprint("/tenants/t", i), rig.Open).Want(201)
			}
			time.Sleep(holdsWithin)
			for i := range n {
				d.anyone.Dock(fmt.Sprint("t", i)).NewLoad()
			}
			time.Sleep(time.Minute)
			counts = append(counts, d.count(func() { time.Sleep(2 * time.Minute) }))
		})
	}
	rig.Equal(t, "the revision is polled by 12 replicas", counts[0]["read tenants_revision"], 12*120)
	rig.Equal(t, "messages with 50 idle tenants, and with one", counts[1], counts[0])
}

func TestUnknownHostsCannotFloodTheStore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDocks(t)
		north := d.add("north")
		d.statusesAt("north.docks.test")
		var statuses map[int]int
		counts := d.count(func() {
			statuses = rig.Race(5000, func(i int) rig.Response {
				time.Sleep(time.Duration(i/500) * 100 * time.Millisecond)
				if i%50 == 0 {
					return north.Get("/loads")
				}
				return d.anyone.Host(fmt.Sprint("unknown-", i)).Get("/loads")
			})
		})
		rig.Equal(t, "the known tenant's requests", statuses[200], 100)
		rig.Equal(t, "the others", statuses[404]+statuses[503], 4900)
		// In this second each of two replicas may send 50 queries, and the 10 that it has in hand.
		rig.Equal(t, fmt.Sprint("queries: ", counts["read tenants"]), counts["read tenants"] <= 2*60+10, true)
	})
}

func TestOldEventsOfATenantByAPIExpireUnlessItIsSuspended(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDocks(t)
		for _, id := range []string{"served", "suspended"} {
			d.add(id).NewLoad()
			d.operator.Patch("/tenants/"+id, `{"history_days":2}`).Want(200)
		}
		time.Sleep(promised)
		d.operator.Suspend("suspended")
		hasEvent := func(id string) bool {
			return slices.ContainsFunc(shelf{d.memory, "events", id}.tagged(store.All), func(r store.Record) bool {
				return strings.Contains(string(r.Body), "load.created")
			})
		}
		d.stopAndWait(47 * time.Hour)
		rig.Equal(t, "events within two days", []bool{hasEvent("served"), hasEvent("suspended")}, "[true true]")
		d.stopAndWait(2 * time.Hour)
		rig.Equal(t, "events after two days", []bool{hasEvent("served"), hasEvent("suspended")}, "[false true]")
	})
}

// whileTheListIs holds up each read of the list of tenants that the other services make.
func (d *docks) whileTheListIs(f fault, delay time.Duration) {
	d.follow(func(_ context.Context, from *replica, point string) (fault, time.Duration) {
		if strings.HasPrefix(point, "read tenants") && from.entry.Name != "tenants" {
			return f, delay
		}
		return none, 0
	})
}

func TestASlowStoreOnlyDelaysASuspension(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDocks(t)
		d.add("north")
		d.statusesAt("north.docks.test")
		d.whileTheListIs(none, time.Second)
		time.Sleep(promised)
		d.operator.Suspend("north")
		time.Sleep(holdsWithin + 2*time.Second)
		rig.Equal(t, "the answers", d.statusesAt("north.docks.test"), "[403]")
		d.follow(nil)
		time.Sleep(promised)
	})
}

func TestWithTheListAwayRememberedTenantsAreServed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDocks(t)
		admin := d.add("north")
		d.statusesAt("north.docks.test")
		d.add("south") // This makes north due to be read again.
		d.whileTheListIs(requestLost, 0)
		time.Sleep(promised)
		admin.NewBoat(`"loads":[` + admin.NewLoad() + `]`)
		rig.Equal(t, "north", d.statusesAt("north.docks.test"), "[200]")
		rig.Equal(t, "south", d.statusesAt("south.docks.test"), "[503]")
		d.operator.Suspend("north")
		d.follow(nil)
		d.settledTenants("north.docks.test", "south.docks.test")
	})
}
