package bench_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/pkg/planner"
	"github.com/marina-freight/marina/test/rig"
)

// The planner was tuned on the seeds 1 to 5.
const dockSeed = 100

// firstContested returns the earliest date of which a plan leaves a load, and the weight of that date which it carries.
func firstContested(loads []planner.Load, places []int) (due int64, weight float64) {
	due = math.MaxInt64
	for i, l := range loads {
		if places[i] == planner.Left {
			due = min(due, l.Due)
		}
	}
	for i, l := range loads {
		if places[i] != planner.Left && l.Due == due {
			weight += float64(l.Weight)
		}
	}
	return due, weight
}

func BenchmarkPlanner(b *testing.B) {
	rig.NeedPython(b, "highspy")
	fmt.Println("\n| Dock | Planner | HiGHS | Of its weight | Of its bound | Target |")
	for _, shape := range dockShapes() {
		boats, loads := shape.generate(dockSeed)
		began := time.Now()
		places := planner.Plan(boats, loads)
		took := time.Since(began)
		due, weight := firstContested(loads, places)
		best := solveWithHiGHS(b, boats, loads, due)
		ratios := fmt.Sprintf("%.4f | %.4f", weight/best.found, weight/best.bound)
		row(shape.String(), ms(took), ms(best.took), ratios, "at least 0.99", weight >= 0.99*best.found)
	}
}

func BenchmarkLargePlans(*testing.B) {
	fmt.Println()
	for _, shape := range []dockShape{
		{loads: 10_000, boats: 20, dates: 1, heavy: 0.02, weight: 0.85, volume: 0.7},
		{loads: 10_000, boats: 20, dates: 30, heavy: 0.02, weight: 1.3, volume: 0.6},
		{loads: 10_000, boats: 20, dates: 10_000, weight: 0.8, volume: 1.3},
		{loads: 20_000, boats: 100, dates: 30, heavy: 0.02, weight: 0.85, volume: 0.7},
	} {
		boats, loads := shape.generate(dockSeed)
		var times []time.Duration
		for range 5 {
			began := time.Now()
			planner.Plan(boats, loads)
			times = append(times, time.Since(began))
		}
		took := summarize(times)
		if shape.loads > 10_000 {
			fmt.Printf("| %s | %s | | | |\n", shape, took)
			continue
		}
		row(shape.String(), took.String(), "", "", "below 1 s", took.median < time.Second)
	}
}

// fillDock gives each boat the calls that its loads need. A load's port is named after the boats that it may go on.
func fillDock(c rig.Client, shape dockShape) {
	boats, loads := shape.generate(dockSeed)
	var file strings.Builder
	calls := make([][]string, len(boats))
	for i, l := range loads {
		port := fmt.Sprint(l.Boats)
		due := time.Date(2027, time.January, 1+int(l.Due), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		fmt.Fprintf(&file, "Lot %d,%d,%d,%s,%s\n", i, l.Weight/1000, l.Volume, port, due)
		for _, boat := range l.Boats {
			if call := fmt.Sprintf(`{"port":%q}`, port); !slices.Contains(calls[boat], call) {
				calls[boat] = append(calls[boat], call)
			}
		}
	}
	c.Upload("", "Item,Weight,Volume,To,Due date\n"+file.String()).Want(200)
	for i, room := range boats {
		boat := "/boats/" + c.NewBoat()
		c.Put(boat+"/capacity", fmt.Sprintf(`{"weight":%d,"volume":%d}`, room.Weight/1000, room.Volume)).Want(200)
		c.Put(boat+"/voyage", `{"calls":[`+strings.Join(calls[i], ",")+`]}`).Want(200)
	}
	rig.NewReader(c).Await(len(loads))
}

// BenchmarkPlanRequests times a whole request, and what a crowd of them does to another tenant.
func BenchmarkPlanRequests(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		_, anyone := rig.SpawnDev(b, rig.WithTenants(b, empty(),
			"tenants: [{id: busy, hosts: [busy]}, {id: other, hosts: [other]}]"))
		anyone.Unchecked = true
		busy, other := anyone.Host("busy").As("me"), anyone.Host("other").As("me")
		fillDock(busy, dockShape{loads: 10_000, boats: 20, dates: 30, heavy: 0.02, weight: 0.85, volume: 0.7})
		timed := func(n int, request func() rig.Response) result {
			var times []time.Duration
			for range n {
				began := time.Now()
				request().Want(200)
				times = append(times, time.Since(began))
			}
			return summarize(times)
		}
		plan := timed(7, func() rig.Response { return busy.Post("/plans", "") })
		row("POST /plans for 10,000 loads and 20 boats", plan.String(), "", "", "below 1 s", plan.median < time.Second)

		load := "/loads/" + other.NewLoad()
		get := func() rig.Response { return other.Get(load) }
		quiet := timed(5000, get)
		var crowd sync.WaitGroup
		var isOver atomic.Bool
		for range 16 {
			crowd.Go(func() {
				for !isOver.Load() {
					busy.Post("/plans", "")
				}
			})
		}
		time.Sleep(time.Second)
		meanwhile, ownPlan := timed(5000, get), timed(20, func() rig.Response { return other.Post("/plans", "") })
		isOver.Store(true)
		crowd.Wait()
		timeRow("Another tenant's get, while 16 such plans are asked for", "with none", meanwhile, quiet, 2)
		fmt.Printf("| That tenant's own small plan, meanwhile | %s | | | |\n", ownPlan)
	})
}
