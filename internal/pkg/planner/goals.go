package planner

import (
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// This file says what the searches are for.

// searchForWeight looks for a heavier choice among the loads of one date. It returns the steps that it took.
func (d *dock) searchForWeight(due []*load, steps int) int {
	waiting := d.places[d.ashore].loads
	setUp := (len(due) + len(d.committed)) * d.ashore / 4
	if len(waiting) == 0 || steps < setUp {
		return 0
	}
	// Loads that have only a volume count for that, unless others have a weight.
	hasWeights := slices.ContainsFunc(due, func(l *load) bool { return l.size.Weight > 0 })
	for _, l := range due {
		worth := max(l.size.Weight, 1)
		if !hasWeights {
			worth = l.size.Volume
		}
		l.worth[late], l.worth[inTime] = worth, worth
	}
	s := search{dock: d, boats: d.boatsThatCanHelp(waiting)}
	isConcerned := func(l *load) bool { return l.place == d.ashore || slices.Contains(s.boats, l.place) }
	s.focus, s.others = lists.Where(due, isConcerned), lists.Where(d.committed, isConcerned)
	s.goal = s.mostToGain(due, hasWeights)
	// A part of the fleet gets a part of the steps, as the rest may fill up on later dates.
	return setUp + s.annealRepeatedly(max(steps*len(s.boats)/d.ashore, steps/4))
}

// boatsThatCanHelp returns those that some loads may go on, and those that could take loads off these, and so on.
func (d *dock) boatsThatCanHelp(loads []*load) (boats []int) {
	isFound := make([]bool, d.ashore)
	addBoatsOf := func(loads []*load) {
		for _, l := range loads {
			for _, boat := range l.boats {
				if !isFound[boat] {
					isFound[boat], boats = true, append(boats, boat)
				}
			}
		}
	}
	addBoatsOf(loads)
	for i := 0; i < len(boats); i++ {
		addBoatsOf(d.places[boats[i]].loads)
	}
	return boats
}

// mostToGain is what the loads ashore are worth, or the free room if that is less. It gives up the last thousandth of that.
func (s *search) mostToGain(due []*load, hasWeights bool) (gain int64) {
	free := s.freeRoom(s.boats)
	room := free // were none of this date aboard
	for _, l := range s.focus {
		if l.place != s.ashore {
			room = room.plus(l.size)
		}
	}
	var aboard int64
	for _, l := range due {
		if l.place != s.ashore {
			aboard += l.size.Weight
		} else if room.holds(l.size) {
			gain += l.worth[inTime]
		}
	}
	if hasWeights {
		return min(gain, free.Weight-aboard/1000)
	}
	return gain
}

// searchForPunctuality moves loads between boats, so that fewer are late.
func (d *dock) searchForPunctuality(steps int) {
	s := search{dock: d, boats: d.allBoats(), others: d.committed}
	for _, l := range d.committed {
		l.worth[inTime] = 1
		if l.outcomes[l.place] == late && len(l.boatsInTime) > 0 {
			s.focus = append(s.focus, l)
			s.goal++
		}
	}
	s.climb(steps)
}
