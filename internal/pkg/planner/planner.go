// Package planner proposes which loads go on which boats. Each boat is a knapsack with three
// limits, and a load may go on only some of them.
//
// It takes one due date at a time, the earliest first, and puts its loads wherever they fit. If some
// are left, a search looks for a heavier choice, for which it may move the earlier loads between boats.
// Searches are bounded by steps and have a fixed seed, so the same input gives the same plan.
package planner

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Unlimited is the room of a boat that has no limit.
	Unlimited = math.MaxInt64 / 4
	// Left is the place of a load that goes on no boat.
	Left = -1
)

const (
	stepsForWeight      = 6_000_000
	stepsForPunctuality = 500_000
	// In a large dock each step waits for memory, and with so many loads to choose from, fewer steps are enough.
	largeDock, stepsInLargeDock = 4000, 2_500_000
	// A date may use one part in datesSharing of the steps that earlier ones have left over.
	datesSharing = 2
	finalRounds  = 10
)

// Room is what a boat can still take.
type Room struct{ Weight, Volume, Loads int64 }

// Load is a load that is waiting.
type Load struct {
	Weight, Volume int64
	// Due orders the loads: the lowest go first.
	Due int64
	// Boats has those that it may go on, by their positions, and Late those of them that arrive after it is due.
	Boats, Late []int
}

// Plan returns for each load the position of its boat, or Left.
func Plan(boats []Room, loads []Load) []int {
	d := newDock(boats, loads)
	dates := d.byDate()
	steps := stepsForWeight
	if len(loads) > largeDock {
		steps = stepsInLargeDock
	}
	for i, due := range dates {
		d.putWhereTheyFit(due)
		steps -= d.searchForWeight(due, steps/min(len(dates)-i, datesSharing))
		d.putWhereTheyFit(due)
		d.commit(due)
	}
	d.searchForPunctuality(stepsForPunctuality)
	// Each of these two can make room for the other.
	for range finalRounds {
		d.moveLateLoads()
		if !d.displaceLaterLoads(dates) {
			break
		}
	}
	return d.result()
}

// byDate groups the loads that can go at all. Of one date, those that weigh most for the room that they take come first.
func (d *dock) byDate() (dates [][]*load) {
	var all []*load
	for i := range d.loads {
		if len(d.loads[i].boats) > 0 {
			all = append(all, &d.loads[i])
		}
	}
	free := d.freeRoom(d.allBoats())
	density := func(l *load) float64 {
		return float64(l.size.Weight) / (float64(l.size.Volume)/float64(max(free.Volume, 1)) + 1/float64(free.Loads))
	}
	slices.SortStableFunc(all, func(a, b *load) int {
		return cmp.Or(cmp.Compare(a.due, b.due), cmp.Compare(density(b), density(a)))
	})
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n].due == all[0].due {
			n++
		}
		dates, all = append(dates, all[:n]), all[n:]
	}
	return dates
}

// putWhereTheyFit puts each load that is ashore on the first of its boats that has room.
func (d *dock) putWhereTheyFit(loads []*load) {
	for _, l := range loads {
		if l.place == d.ashore {
			d.put(l, d.firstWithRoom(l, l.boats))
		}
	}
}

func (d *dock) firstWithRoom(l *load, boats []int) int {
	for _, boat := range boats {
		if d.places[boat].free.holds(l.size) {
			return boat
		}
	}
	return d.ashore
}

// moveLateLoads moves each load that would be late to a boat that is in time and has room for it.
func (d *dock) moveLateLoads() {
	for i := range d.loads {
		l := &d.loads[i]
		if l.outcomes[l.place] != late {
			continue
		}
		if boat := d.firstWithRoom(l, l.boatsInTime); boat != d.ashore {
			d.put(l, boat)
		}
	}
}

// displaceLaterLoads puts each load that is ashore in place of loads that are due later, if it fits there.
// It reports whether it changed anything.
func (d *dock) displaceLaterLoads(dates [][]*load) (changed bool) {
	for _, l := range slices.Concat(dates...) {
		l.former = l.place
		d.put(l, d.ashore)
	}
	// The boats are filled again by date: first as they were, where that still fits, and then with the others.
	for _, due := range dates {
		for _, l := range due {
			if d.places[l.former].free.holds(l.size) {
				d.put(l, l.former)
			}
		}
		d.putWhereTheyFit(due)
		changed = changed || slices.ContainsFunc(due, func(l *load) bool { return l.place != l.former })
	}
	return changed
}
