package boats

import (
	"cmp"
	"context"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/page"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/voyages"
	"github.com/marina-freight/marina/services/internal/words"
)

var paperPage = page.New[paper]("manifest")

// paper is a boat's manifest, or one port's delivery note.
type paper struct {
	Boat   api.Boat
	Voyage *api.Voyage
	// Port is empty in a manifest.
	Port  string
	Stops []*stop
	Total total
	// Unmatched has the chosen details that no load has.
	Unmatched []string
	Units     api.Units
	Zone      *time.Location
	Printed   time.Time
}

// stop is the loads for one port. Its Port is empty for those that name none.
type stop struct {
	api.Call
	IsUnrouted bool
	Lines      []line
	Total      total
	port       voyages.Port
}

type line struct {
	api.Cargo
	Chosen []detail
}

type detail struct{ Name, Text string }

var unNumber = regexp.MustCompile(`\bUN ?\d{4}\b`)

// IsHazard reports whether the detail has the UN number of dangerous goods.
func (d detail) IsHazard() bool { return unNumber.MatchString(d.Text) }

// total also counts the loads that lack an amount, so that a sum is never too low in silence.
type total struct {
	api.Size
	Loads, Packages                int64
	NoPackages, NoWeight, NoVolume int64
}

func (t *total) add(c api.Cargo) {
	lacks := func(amount int64) int64 { return 1 - min(amount, 1) }
	t.Size = t.Plus(c.Size())
	t.Loads++
	t.Packages += c.Quantity
	t.NoPackages += lacks(c.Quantity)
	t.NoWeight += lacks(c.Weight)
	t.NoVolume += lacks(c.Volume)
}

func (s *server) printManifest(ctx context.Context, r serve.Bare) error {
	b, err := s.getReadable(ctx, r.Request)
	if err != nil {
		return err
	}
	return r.SendPage(ctx, func(to io.Writer) error {
		lines, unmatched, err := s.linesOf(ctx, b, r.HTTP.URL.Query()["detail"])
		if err != nil {
			return err
		}
		p := paper{
			Boat: b.view(), Voyage: b.Voyage, Stops: stopsOf(b.Voyage, lines), Unmatched: unmatched,
			Units: r.Profile.Units(), Zone: r.Tenant.TimeZone, Printed: time.Now(),
		}
		if err := p.narrowTo(r.Filter("port")); err != nil {
			return err
		}
		p.addUp()
		paperPage.Protect(r.Header())
		return paperPage.Write(to, p)
	})
}

// linesOf reads a boat's loads, and keeps only the details that are chosen.
func (s *server) linesOf(ctx context.Context, b *boat, chosen []string) (lines []line, unmatched []string, err error) {
	chosen = lists.Distinct(lists.Where(lists.Map(chosen, strings.TrimSpace), func(name string) bool { return name != "" }))
	keys := lists.Map(chosen, func(name string) string { return words.Spellings(name)[0] })
	found := map[string]bool{"*": true}
	for q := (store.Query{Limit: 200}); ; {
		loads, err := api.ListLoads.Do(ctx, s.peers, api.LoadQuery{Carrier: b.ID, Page: q})
		if err != nil {
			return nil, nil, err
		}
		for _, l := range loads.Items {
			lines = append(lines, lineOf(l.Cargo, keys, found))
		}
		if q.After = loads.Next; q.After == (store.Cursor{}) {
			return lines, lists.Where(chosen, func(name string) bool { return !found[words.Spellings(name)[0]] }), nil
		}
	}
}

func lineOf(c api.Cargo, keys []string, found map[string]bool) line {
	l := line{Cargo: c}
	l.Details = ""
	for name, text := range c.Details.All() {
		if key := words.Spellings(name)[0]; slices.Contains(keys, key) || slices.Contains(keys, "*") {
			l.Chosen = append(l.Chosen, detail{strings.Clone(name), strings.Clone(text)})
			found[key] = true
		}
	}
	return l
}

// stopsOf returns the calls in their order, then the other destinations by name, and last the loads that have none.
func stopsOf(v *api.Voyage, lines []line) (stops []*stop) {
	route := voyages.RouteOf(v)
	if v != nil {
		stops = lists.Map(v.Calls, func(call api.Call) *stop { return &stop{Call: call, port: voyages.PortNamed(call.Port)} })
	}
	byDestination := lists.GroupBy(lines, func(l line) string { return l.Destination })
	for _, name := range slices.SortedFunc(maps.Keys(byDestination), compareNames) {
		port := voyages.PortNamed(name)
		i := route.CallFor(port)
		if i == voyages.None {
			i = slices.IndexFunc(stops, func(s *stop) bool { return s.IsUnrouted && s.port.Is(port) })
		}
		if i == voyages.None {
			i = len(stops)
			stops = append(stops, &stop{Call: api.Call{Port: name}, IsUnrouted: true, port: port})
		}
		stops[i].Lines = append(stops[i].Lines, byDestination[name]...)
	}
	for _, s := range stops {
		slices.SortStableFunc(s.Lines, func(a, b line) int { return compareNames(a.Reference, b.Reference) })
	}
	return stops
}

// compareNames puts an empty one last.
func compareNames(a, b string) int {
	if a == "" || b == "" {
		return cmp.Compare(b, a)
	}
	return cmp.Or(cmp.Compare(words.SortKey(a), words.SortKey(b)), cmp.Compare(a, b))
}

// narrowTo makes the paper the delivery note for a port, unless that is empty. It drops the stops that have no loads.
func (p *paper) narrowTo(name string) error {
	if name != "" {
		port := voyages.PortNamed(name)
		p.Stops = lists.Where(p.Stops, func(s *stop) bool { return s.port.Is(port) })
		if len(p.Stops) == 0 {
			return fault.InvalidParameter.At("port", name+" is no call of this boat, and nothing aboard is for it")
		}
		p.Port = p.Stops[0].Port
	}
	p.Stops = lists.Where(p.Stops, func(s *stop) bool { return len(s.Lines) > 0 })
	return nil
}

func (p *paper) addUp() {
	for _, s := range p.Stops {
		for _, l := range s.Lines {
			s.Total.add(l.Cargo)
			p.Total.add(l.Cargo)
		}
	}
}
