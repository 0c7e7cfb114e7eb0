// Package voyages says where a boat is on its voyage, and at which call a load goes ashore.
package voyages

import (
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/words"
)

// None is the position of no call.
const None = -1

// Port is a port's spellings. Two are the same if the filters of a list would take one for the other.
type Port []string

// PortNamed returns nil for no name, which is the same as no port.
func PortNamed(name string) Port {
	if name == "" {
		return nil
	}
	return words.Spellings(name)
}

// Is reports whether two ports are the same.
func (p Port) Is(other Port) bool {
	return slices.ContainsFunc(p, func(spelling string) bool { return slices.Contains(other, spelling) })
}

// Route is a voyage made ready for questions.
type Route struct {
	calls []api.Call
	ports []Port
	// Reached is the position of the last call at which the boat has arrived, or None.
	Reached int
	// At is that call's port, or else the one that the voyage begins at.
	At Port
}

// RouteOf takes nil for a boat that goes nowhere.
func RouteOf(v *api.Voyage) Route {
	if v == nil {
		return Route{Reached: None}
	}
	r := Route{calls: v.Calls, Reached: None, At: PortNamed(v.From)}
	for i, call := range v.Calls {
		r.ports = append(r.ports, PortNamed(call.Port))
		if !call.ArrivedAt.IsZero() {
			r.Reached, r.At = i, r.ports[i]
		}
	}
	return r
}

// Next returns the position of the first call at a port that is ahead, or None.
func (r Route) Next(port Port) int {
	for i := r.Reached + 1; i < len(r.ports); i++ {
		if r.ports[i].Is(port) {
			return i
		}
	}
	return None
}

// CallFor is Next, unless the boat has reached the port and not yet arrived at another.
func (r Route) CallFor(port Port) int {
	if r.Reached != None && r.At.Is(port) {
		return r.Reached
	}
	return r.Next(port)
}

// Expect gives a load that is aboard the ETA of its call, and says whether that is late.
func (r Route) Expect(l *api.Load, zone *time.Location) {
	if len(r.calls) == 0 {
		return
	}
	if i := r.CallFor(PortNamed(l.Destination)); i != None {
		due, _ := days.Parse(l.DeliveryDate) // With no date, it is never late.
		l.ETA = r.calls[i].ETA
		l.Late = IsLate(r.Day(i, zone), due)
	}
}

// Day returns that of a call's ETA as YYYY-MM-DD, or "" if it has none.
func (r Route) Day(call int, zone *time.Location) string {
	if r.calls[call].ETA.IsZero() {
		return ""
	}
	return r.calls[call].ETA.In(zone).Format(time.DateOnly)
}

// IsLate compares two days, of which either may be "".
func IsLate(arrival, due string) bool { return due != "" && arrival > due }
