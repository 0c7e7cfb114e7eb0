package planner

// This file has the two ways to run a search. The figures were chosen by trials on generated docks.
// Each product that is added to is converted first, or some processors would round the sum otherwise.

const (
	// A search takes at most stepsEach for each load and place.
	stepsEach = 8000
	// Several runs are better than one, once each has this many steps for each load.
	stepsOfRun = 3000
	// Prices are adjusted after each round.
	longestRound, fewestRounds = 200, 500

	// A temperature is the loss that a step may usually make, as a share of an average load's worth.
	firstTemperature, lastTemperature = 0.02, 0.002
	// In a round, a price is multiplied by priceRise, or falls by a share that begins at priceFall.
	priceRise, priceFall      = 1.05, 0.025
	lowestPrice, highestPrice = 0.01, 1e6
	// At first, room has a price even before it runs out. So a heavy load can leave a boat that is in demand.
	firstRent, rentEnds = 0.7, 0.8
)

func (s *search) mostSteps(allowed int) int {
	return min(allowed, stepsEach*(len(s.focus)+len(s.others))*(len(s.boats)+2))
}

// climb overloads no boat, and makes nothing worse.
func (s *search) climb(steps int) {
	for _, boat := range s.boats {
		s.places[boat].prices = prices{highestPrice, highestPrice, highestPrice}
	}
	for steps = s.mostSteps(steps); steps > 0 && s.best < s.goal; steps-- {
		s.step(0)
	}
	s.returnToBest()
}

// annealRepeatedly returns the steps that it took.
func (s *search) annealRepeatedly(steps int) (taken int) {
	steps = s.mostSteps(steps)
	runs := max(steps/(stepsOfRun*(len(s.focus)+len(s.others))), 1)
	for run := 0; run < runs && s.best < s.goal; run++ {
		taken += s.anneal(steps / runs)
		s.returnToBest()
	}
	return taken
}

// anneal is simulated annealing in which a boat may be overloaded for a fine. Each limit has a price, which rises
// while it is broken and falls while it is kept. So the search learns which room is scarce, and spends that best.
func (s *search) anneal(steps int) (taken int) {
	usual := s.usualPrices()
	for _, boat := range s.boats {
		s.places[boat].prices = prices{usual.weight, usual.volume, usual.count * lowestPrice}
	}
	round := max(min(longestRound, steps/fewestRounds), 10)
	for ; taken+round <= steps && s.best < s.goal; taken += round {
		done := float64(taken) / float64(steps)
		ahead := 1 - done
		temperature := usual.count * (lastTemperature + float64(firstTemperature*ahead*ahead))
		s.rent = firstRent * max(0, 1-done/rentEnds)
		for range round {
			s.step(temperature)
		}
		// In the end no price falls, so all boats come within their limits.
		s.adjustPrices(usual, 1-float64(priceFall*ahead))
	}
	return taken
}

// usualPrices are what the loads in focus are worth for each unit.
func (s *search) usualPrices() prices {
	var size Room
	var worth float64
	for _, l := range s.focus {
		size = size.plus(l.size)
		worth += float64(l.worth[inTime])
	}
	return prices{worth / float64(max(size.Weight, 1)), worth / float64(max(size.Volume, 1)), worth / float64(size.Loads)}
}

func (s *search) adjustPrices(usual prices, fall float64) {
	adjust := func(price *float64, usual float64, free int64) {
		if free < 0 {
			*price = min(*price*priceRise, usual*highestPrice)
		} else {
			*price = max(*price*fall, usual*lowestPrice)
		}
	}
	for _, boat := range s.boats {
		p := &s.places[boat]
		adjust(&p.prices.weight, usual.weight, p.free.Weight)
		adjust(&p.prices.volume, usual.volume, p.free.Volume)
		adjust(&p.prices.count, usual.count, p.free.Loads)
	}
}
