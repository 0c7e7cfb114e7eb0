package bench_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/planner"
)

// dockShape says how to make a dock for the planner.
type dockShape struct {
	loads, boats, dates int
	// heavy is the share of loads that are 30 times as heavy as the others.
	heavy float64
	// weight and volume are the boats' room, as shares of what all loads would take.
	weight, volume float64
}

func (s dockShape) String() string {
	kind := map[float64]string{0: "light", 1: "heavy"}[s.heavy]
	if kind == "" {
		kind = "mixed"
	}
	bound := "both"
	if s.weight >= 1.2 {
		bound = "volume"
	} else if s.volume >= 1.2 {
		bound = "weight"
	}
	return fmt.Sprintf("%d %s loads, %d boats, %d dates, bound by %s", s.loads, kind, s.boats, s.dates, bound)
}

// generate gives each load one of six ports, and each boat about half of them. Densities differ tenfold.
func (s dockShape) generate(seed uint64) (boats []planner.Room, loads []planner.Load) {
	dice := rand.New(rand.NewPCG(seed, uint64(s.loads)))
	callers := make([][]int, 6)
	for port := range callers {
		for b := range s.boats {
			if b == port%s.boats || dice.IntN(2) == 0 {
				callers[port] = append(callers[port], b)
			}
		}
	}
	var weight, volume float64
	for range s.loads {
		w := 50_000 + 950_000*dice.Float64()*dice.Float64()
		if dice.Float64() < s.heavy {
			w = 4_000_000 + 8_000_000*dice.Float64()
		}
		v := w / (100 * math.Pow(10, dice.Float64()))
		weight, volume = weight+w, volume+v
		l := planner.Load{Weight: int64(w), Volume: int64(v), Due: dice.Int64N(int64(s.dates)), Boats: callers[dice.IntN(6)]}
		l.Late = slices.DeleteFunc(slices.Clone(l.Boats), func(int) bool { return dice.IntN(4) > 0 })
		loads = append(loads, l)
	}
	for range s.boats {
		share := (0.6 + 0.8*dice.Float64()) / float64(s.boats)
		boats = append(boats, planner.Room{
			Weight: int64(weight * s.weight * share), Volume: int64(volume * s.volume * share * (0.7 + 0.6*dice.Float64())),
			Loads: 1000,
		})
	}
	return boats, loads
}

func dockShapes() (all []dockShape) {
	for _, s := range []dockShape{
		{loads: 20, boats: 3, dates: 1, heavy: 1}, {loads: 32, boats: 7, dates: 1, heavy: 1},
		{loads: 48, boats: 12, dates: 1, heavy: 1}, {loads: 48, boats: 8, dates: 3, heavy: 1},
		{loads: 100, boats: 20, dates: 1, heavy: 1}, {loads: 200, boats: 8, dates: 1, heavy: 0.1},
		{loads: 500, boats: 10, dates: 1}, {loads: 500, boats: 10, dates: 7, heavy: 0.05},
		{loads: 150, boats: 6, dates: 4, heavy: 0.15}, {loads: 1000, boats: 12, dates: 10, heavy: 0.02},
		{loads: 2000, boats: 20, dates: 1}, {loads: 2000, boats: 20, dates: 1, heavy: 0.03},
	} {
		for _, room := range [][2]float64{{0.8, 1.3}, {1.3, 0.6}, {0.85, 0.7}} {
			s.weight, s.volume = room[0], room[1]
			all = append(all, s)
		}
	}
	return all
}
