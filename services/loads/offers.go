package loads

import (
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/voyages"
)

// offers says which boats go a load's way. It works that out once for each leg.
type offers struct {
	routes []voyages.Route
	zone   *time.Location
	byLeg  map[leg]offer
}

// offer is the positions of boats, and the day on which each arrives, or "".
type offer struct {
	boats []int
	days  []string
}

func newOffers(sailings []api.Sailing, zone *time.Location) offers {
	routeOf := func(s api.Sailing) voyages.Route { return voyages.RouteOf(s.Voyage) }
	return offers{routes: lists.Map(sailings, routeOf), zone: zone, byLeg: map[leg]offer{}}
}

func (o offers) forLoad(c candidate) (boats, late []int) {
	found, isKnown := o.byLeg[c.leg]
	if !isKnown {
		found = o.forLeg(c.leg)
		o.byLeg[c.leg] = found
	}
	for i, boat := range found.boats {
		if voyages.IsLate(found.days[i], c.due) {
			late = append(late, boat)
		}
	}
	return found.boats, late
}

func (o offers) forLeg(l leg) (found offer) {
	origin, destination := voyages.PortNamed(l.origin), voyages.PortNamed(l.destination)
	for boat, route := range o.routes {
		if origin != nil && !route.At.Is(origin) {
			continue
		}
		if route.Next(destination) != voyages.None {
			found.boats = append(found.boats, boat)
			found.days = append(found.days, route.Day(route.CallFor(destination), o.zone))
		}
	}
	return found
}
