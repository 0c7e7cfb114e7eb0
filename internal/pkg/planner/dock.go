package planner

import "slices"

// dock is a plan in the making.
type dock struct {
	// places has the boats, and then the shore.
	places []place
	ashore int
	loads  []load
	// committed has the loads of earlier dates that go. They may change their boat, but are never left.
	committed []*load
	dice      dice
}

type place struct {
	// free is negative where a boat is overloaded, which it can be during a search.
	free Room
	// loads are those that a search may move. Ashore, that is only those of the date in hand.
	loads  []*load
	prices prices
}

type load struct {
	size  Room
	place int
	// outcomes has one for each place.
	outcomes []outcome
	// worth is what the search in hand gains by each outcome.
	worth [outcomes]int64
	// boats has those that it may go on and could fit. It begins with boatsInTime.
	boats, boatsInTime []int
	// slot is its position among the loads of its place, or unlisted.
	slot int
	due  int64
	// former is the place to return to. In a search, that is known only if it hasMoved.
	former   int
	hasMoved bool
}

const unlisted = -1

// outcome is what becomes of a load in a place.
type outcome uint8

const (
	barred outcome = iota
	left
	late
	inTime
	outcomes
)

func (r Room) holds(size Room) bool { return !r.minus(size).isOverdrawn() }

func (r Room) plus(size Room) Room {
	return Room{r.Weight + size.Weight, r.Volume + size.Volume, r.Loads + size.Loads}
}

func (r Room) minus(size Room) Room {
	return Room{r.Weight - size.Weight, r.Volume - size.Volume, r.Loads - size.Loads}
}

func (r Room) isOverdrawn() bool { return r.Weight|r.Volume|r.Loads < 0 }

// excess is by how much free room is overdrawn.
func (r Room) excess() Room { return Room{max(-r.Weight, 0), max(-r.Volume, 0), max(-r.Loads, 0)} }

func newDock(boats []Room, loads []Load) *dock {
	d := &dock{ashore: len(boats), loads: make([]load, len(loads))}
	for _, room := range append(slices.Clip(boats), Room{Unlimited, Unlimited, Unlimited}) {
		d.places = append(d.places, place{free: Room{max(room.Weight, 0), max(room.Volume, 0), max(room.Loads, 0)}})
	}
	for i, given := range loads {
		d.loads[i] = d.newLoad(given)
	}
	return d
}

func (d *dock) newLoad(given Load) load {
	l := load{size: Room{given.Weight, given.Volume, 1}, due: given.Due, place: d.ashore, slot: unlisted}
	l.outcomes = make([]outcome, len(d.places))
	l.outcomes[d.ashore] = left
	for _, boat := range given.Boats {
		if d.places[boat].free.holds(l.size) {
			l.outcomes[boat] = inTime
		}
	}
	for _, boat := range given.Late {
		l.outcomes[boat] = min(l.outcomes[boat], late)
	}
	l.boats = l.appendBoats(make([]int, 0, len(given.Boats)), inTime)
	l.boatsInTime = l.boats
	l.boats = l.appendBoats(l.boats, late)
	return l
}

func (l *load) appendBoats(boats []int, wanted outcome) []int {
	for boat, o := range l.outcomes {
		if o == wanted {
			boats = append(boats, boat)
		}
	}
	return boats
}

func (d *dock) allBoats() []int {
	boats := make([]int, d.ashore)
	for boat := range boats {
		boats[boat] = boat
	}
	return boats
}

// freeRoom is that of some boats together.
func (d *dock) freeRoom(boats []int) (sum Room) {
	for _, boat := range boats {
		sum = sum.plus(d.places[boat].free)
		sum = Room{min(sum.Weight, Unlimited), min(sum.Volume, Unlimited), min(sum.Loads, Unlimited)}
	}
	return sum
}

// put moves a load to a place, whether or not it fits.
func (d *dock) put(l *load, place int) {
	from, to := &d.places[l.place], &d.places[place]
	if l.slot != unlisted {
		last := from.loads[len(from.loads)-1]
		from.loads[l.slot], last.slot = last, l.slot
		from.loads = from.loads[:len(from.loads)-1]
	}
	from.free = from.free.plus(l.size)
	to.free = to.free.minus(l.size)
	l.place, l.slot = place, len(to.loads)
	to.loads = append(to.loads, l)
}

// commit ends the work on the loads of one date.
func (d *dock) commit(due []*load) {
	for _, l := range due {
		l.worth = [outcomes]int64{}
		if l.place == d.ashore {
			l.slot = unlisted
		} else {
			l.outcomes[d.ashore] = barred
			d.committed = append(d.committed, l)
		}
	}
	d.places[d.ashore].loads = nil
}

func (d *dock) result() []int {
	places := make([]int, len(d.loads))
	for i, l := range d.loads {
		places[i] = l.place
		if l.place == d.ashore {
			places[i] = Left
		}
	}
	return places
}
