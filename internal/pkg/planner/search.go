package planner

// search changes a plan by random steps, and remembers the best one in which no boat is overloaded.
type search struct {
	*dock
	boats []int
	// Half of the steps begin with a load in focus, and half with one of the others.
	focus, others []*load
	// gain is by how much the plan is better than at first. The search ends if the best reaches the goal.
	gain, best, goal int64
	// rent is the share of its price that room costs whether or not it has run out.
	rent float64
	// overloaded counts boats.
	overloaded int
	// moved has the loads that have moved since the best plan.
	moved []*load
}

// prices are for each unit of room.
type prices struct{ weight, volume, count float64 }

func (p *prices) of(r Room) float64 {
	return float64(p.weight*float64(r.Weight)) + float64(p.volume*float64(r.Volume)) + float64(p.count*float64(r.Loads))
}

// step tries to move one load. Mostly, another makes way for it.
func (s *search) step(temperature float64) {
	t := s.dice.throw()
	loads := s.focus
	if len(s.others) > 0 && t.below(2) == 0 {
		loads = s.others
	}
	l := loads[t.below(len(loads))]
	to := s.anyPlace(l, &t)
	if to == l.place {
		return
	}
	there, kind := s.places[to].loads, t.below(8)
	if kind < 2 || len(there) == 0 {
		s.tryMove(l, to, temperature)
		return
	}
	other, onward := there[t.below(len(there))], l.place
	if kind == 2 || other.outcomes[onward] == barred {
		onward = s.anyPlace(other, &t)
	}
	if onward != to {
		s.tryReplace(l, other, onward, temperature)
	}
}

func (s *search) anyPlace(l *load, t *throw) int {
	choices := len(l.boats)
	if l.outcomes[s.ashore] != barred {
		choices++
	}
	if i := t.below(choices); i < len(l.boats) {
		return l.boats[i]
	}
	return s.ashore
}

func (s *search) tryMove(l *load, to int, temperature float64) {
	gain := l.gainAt(to)
	cost := s.costOf(to, l.size) + s.costOf(l.place, Room{}.minus(l.size))
	if s.accepts(cost-float64(gain), temperature) {
		s.move(l, to)
		s.count(gain)
	}
}

// tryReplace puts a load in the place of another, which goes onward.
func (s *search) tryReplace(l, other *load, onward int, temperature float64) {
	gain := l.gainAt(other.place) + other.gainAt(onward)
	cost := s.costOf(other.place, l.size.minus(other.size))
	if onward == l.place {
		cost += s.costOf(onward, other.size.minus(l.size))
	} else {
		cost += s.costOf(onward, other.size) + s.costOf(l.place, Room{}.minus(l.size))
	}
	if s.accepts(cost-float64(gain), temperature) {
		s.move(l, other.place)
		s.move(other, onward)
		s.count(gain)
	}
}

func (l *load) gainAt(place int) int64 {
	return l.worth[l.outcomes[place]] - l.worth[l.outcomes[l.place]]
}

// costOf is that of taking more room in a place, or less. The shore's prices are zero.
func (s *search) costOf(place int, more Room) float64 {
	p := &s.places[place]
	fine := p.prices.of(p.free.minus(more).excess().minus(p.free.excess()))
	return fine + float64(s.rent*(p.prices.of(more)-fine))
}

func (s *search) accepts(loss, temperature float64) bool {
	return loss <= 0 || (loss < mostLuck*temperature && loss <= temperature*s.dice.throw().luck())
}

func (s *search) move(l *load, to int) {
	if !l.hasMoved {
		l.hasMoved, l.former = true, l.place
		s.moved = append(s.moved, l)
	}
	from := l.place
	s.overloaded -= s.countOverloaded(from, to)
	s.put(l, to)
	s.overloaded += s.countOverloaded(from, to)
}

func (s *search) countOverloaded(places ...int) (n int) {
	for _, place := range places {
		if s.places[place].free.isOverdrawn() {
			n++
		}
	}
	return n
}

// count notes the gain of a step that has been made.
func (s *search) count(gain int64) {
	s.gain += gain
	if s.overloaded == 0 && s.gain > s.best {
		s.best = s.gain
		s.forgetMoves()
	}
}

func (s *search) returnToBest() {
	for _, l := range s.moved {
		s.put(l, l.former)
	}
	s.gain, s.overloaded = s.best, 0
	s.forgetMoves()
}

func (s *search) forgetMoves() {
	for _, l := range s.moved {
		l.hasMoved = false
	}
	s.moved = s.moved[:0]
}
