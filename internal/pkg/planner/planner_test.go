package planner_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/planner"
)

type dock struct {
	boats []planner.Room
	loads []planner.Load
}

// eachDock gives seeded docks of up to some size. MARINA_DOCKS multiplies their number.
func eachDock(t *testing.T, n, mostLoads, mostBoats int, test func(*testing.T, dock)) {
	t.Parallel()
	times, _ := strconv.Atoi(os.Getenv("MARINA_DOCKS"))
	for seed := range uint64(n * max(times, 1)) {
		d := generate(rand.New(rand.NewPCG(seed, uint64(mostLoads))), mostLoads, mostBoats)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, d) })
	}
}

// generate has boats with no limit, with no room and with too much aboard, and loads that lack a weight or a volume.
func generate(dice *rand.Rand, mostLoads, mostBoats int) (d dock) {
	loads, boats, dates := dice.IntN(mostLoads+1), dice.IntN(mostBoats+1), 1+dice.Int64N(4)
	oneIn := func(n int, rare, usual int64) int64 {
		if dice.IntN(n) == 0 {
			return rare
		}
		return usual
	}
	for range boats {
		room := func() int64 {
			return oneIn(5, planner.Unlimited, oneIn(15, -3, dice.Int64N(int64(700*loads/boats+500))))
		}
		d.boats = append(d.boats, planner.Room{Weight: room(), Volume: room(), Loads: oneIn(4, dice.Int64N(4), 1000)})
	}
	for range loads {
		l := planner.Load{Weight: oneIn(12, 0, oneIn(4, 500, 1+dice.Int64N(1000))), Due: dice.Int64N(dates)}
		l.Volume = max(oneIn(6, 0, dice.Int64N(1000)), 1-l.Weight)
		for boat := range boats {
			if dice.IntN(3) > 0 {
				l.Boats = append(l.Boats, boat)
			}
		}
		l.Late = slices.DeleteFunc(slices.Clone(l.Boats), func(int) bool { return dice.IntN(3) > 0 })
		d.loads = append(d.loads, l)
	}
	return d
}

func take(r planner.Room, l planner.Load) planner.Room {
	return planner.Room{Weight: r.Weight - l.Weight, Volume: r.Volume - l.Volume, Loads: r.Loads - 1}
}

// fits lets a boat that is too heavy take a load that has no weight, as boarding does.
func fits(l planner.Load, r planner.Room) bool {
	return l.Weight <= max(r.Weight, 0) && l.Volume <= max(r.Volume, 0) && r.Loads > 0
}

// roomAfter is what the loads that are due by some date leave free.
func (d dock) roomAfter(t *testing.T, places []int, due int64) []planner.Room {
	free := slices.Clone(d.boats)
	for i, l := range d.loads {
		boat := places[i]
		if boat == planner.Left || l.Due > due {
			continue
		}
		if !slices.Contains(l.Boats, boat) || !fits(l, free[boat]) {
			t.Fatalf("load %d %v may not go on boat %d, which has %v free", i, l, boat, free[boat])
		}
		free[boat] = take(free[boat], l)
	}
	return free
}

func wantSound(t *testing.T, d dock) {
	places := planner.Plan(d.boats, d.loads)
	free := d.roomAfter(t, places, 1<<62)
	for i, l := range d.loads {
		if places[i] == planner.Left {
			withoutLater := d.roomAfter(t, places, l.Due)
			if slices.ContainsFunc(l.Boats, func(boat int) bool { return fits(l, withoutLater[boat]) }) {
				t.Errorf("load %d is left, and would fit in place of later ones", i)
			}
		}
		isBetter := func(boat int) bool { return !slices.Contains(l.Late, boat) && fits(l, free[boat]) }
		if slices.Contains(l.Late, places[i]) && slices.ContainsFunc(l.Boats, isBetter) {
			t.Errorf("load %d is late, and a boat that is in time has room for it", i)
		}
	}
	if again := planner.Plan(d.boats, d.loads); !slices.Equal(places, again) {
		t.Errorf("the plan was %v, and then %v", places, again)
	}
}

func TestASmallPlanFitsKeepsToThePortsPutsTheEarliestFirstAndRepeats(t *testing.T) {
	eachDock(t, 100, 12, 4, wantSound)
}

func TestALargePlanFitsKeepsToThePortsPutsTheEarliestFirstAndRepeats(t *testing.T) {
	eachDock(t, 4, 400, 12, wantSound)
}

// mostWeight tries every way to add some loads to others that must go. It returns -1 if those cannot.
func mostWeight(free []planner.Room, must, may []planner.Load) int64 {
	var l planner.Load
	best, worth := int64(-1), int64(0)
	switch {
	case len(must) > 0:
		l, must = must[0], must[1:]
	case len(may) > 0:
		l, may = may[0], may[1:]
		best, worth = mostWeight(free, nil, may), l.Weight
	default:
		return 0
	}
	for _, boat := range l.Boats {
		if before := free[boat]; fits(l, before) {
			free[boat] = take(before, l)
			if rest := mostWeight(free, must, may); rest >= 0 {
				best = max(best, worth+rest)
			}
			free[boat] = before
		}
	}
	return best
}

func TestEachDateIsWithinAHundredthOfBruteForce(t *testing.T) {
	eachDock(t, 200, 11, 3, func(t *testing.T, d dock) {
		places := planner.Plan(d.boats, d.loads)
		var earlier []planner.Load
		for date := range int64(4) {
			var due, chosen []planner.Load
			var weight int64
			for i, l := range d.loads {
				if l.Due == date {
					due = append(due, l)
				}
				if l.Due == date && places[i] != planner.Left {
					chosen, weight = append(chosen, l), weight+l.Weight
				}
			}
			if best := mostWeight(slices.Clone(d.boats), earlier, due); weight*100 < best*99 {
				t.Errorf("of date %d it carries %d, and the best is %d: %v", date, weight, best, d)
			}
			earlier = append(earlier, chosen...)
		}
	})
}

func TestPlansThatTakingLoadsInTurnWouldMiss(t *testing.T) {
	room := func(weight int64) planner.Room {
		return planner.Room{Weight: weight, Volume: planner.Unlimited, Loads: 9}
	}
	first, both := []int{0}, []int{0, 1}
	for name, c := range map[string]struct {
		dock
		want []int
	}{
		"two lighter loads weigh more than the heaviest": {
			dock{[]planner.Room{room(10)},
				[]planner.Load{{Weight: 6, Boats: first}, {Weight: 5, Boats: first}, {Weight: 5, Boats: first}}},
			[]int{planner.Left, 0, 0},
		},
		"an early load makes way for a later one that has no choice": {
			dock{[]planner.Room{room(5), room(5)}, []planner.Load{{Weight: 5, Boats: both}, {Weight: 5, Due: 1, Boats: first}}},
			[]int{1, 0},
		},
		"two loads change boats, so that both are in time": {
			dock{[]planner.Room{room(5), room(5)},
				[]planner.Load{{Weight: 5, Boats: both}, {Weight: 5, Due: 1, Boats: both, Late: []int{1}}}},
			[]int{1, 0},
		},
		"loads with no weight fill the volume": {
			dock{
				[]planner.Room{{Weight: 1, Volume: 10, Loads: 9}},
				[]planner.Load{{Volume: 6, Boats: first}, {Volume: 5, Boats: first}, {Volume: 5, Boats: first}},
			},
			[]int{planner.Left, 0, 0},
		},
	} {
		if got := planner.Plan(c.boats, c.loads); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
