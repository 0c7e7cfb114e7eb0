package loads

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/words"
)

// filter is the loads that a list asks for.
type filter struct {
	format int
	words  words.Query
	// tags has the filters that the other members do not, those likely to leave the fewest first.
	tags []words.AnyOf
	// carrier, unless empty, is the one of the tags that the first release stored too.
	carrier string
	// statuses is empty for any. Each of the destinations is in ports, as its tags.
	statuses     []api.Status
	destinations []string
	ports        words.AnyOf

	due, delivered days.Range
	zone           *time.Location
	undamaged      bool
}

// filterReader gathers every problem of a query, so that one answer names them all.
type filterReader struct {
	*web.Request
	filter
	problems map[string]string
}

func (s *server) readFilter(ctx context.Context, request *web.Request) (_ filter, err error) {
	r := filterReader{Request: request, filter: filter{format: s.loads.Format(), zone: request.Tenant.TimeZone}}
	if request.HTTP.URL.RawQuery == "" {
		return r.filter, nil
	}
	r.problems = map[string]string{}
	r.words, err = words.Asked(request, r.format)
	if err != nil {
		return filter{}, err
	}
	if err := r.readTexts(ctx, s.loads.Count); err != nil {
		return filter{}, err
	}
	r.readCarrier()
	r.readStatuses()
	r.readDetails()
	r.readDelivery()
	r.due = r.readDays("due_from", "due_to")
	imported := r.readID("manifest", "an import")
	if len(r.problems) > 0 {
		return filter{}, &fault.Error{Code: fault.InvalidParameter, Fields: r.problems}
	}
	if imported != 0 {
		batch, err := s.batchOf(ctx, imported)
		if err != nil {
			return filter{}, err
		}
		r.tags = append(r.tags, words.AnyOf{batchTag(batch)})
	}
	if len(r.statuses) > 1 {
		return r.filter, s.needCargoFormat()
	}
	return r.filter, nil
}

// values returns those of a parameter that may be repeated.
func (r *filterReader) values(name string) []string {
	if !r.Route.Takes(name) {
		return nil
	}
	given := lists.Map(r.HTTP.URL.Query()[name], strings.TrimSpace)
	return lists.Distinct(lists.Where(given, func(value string) bool { return value != "" }))
}

func (r *filterReader) readTexts(ctx context.Context, count words.Counter) error {
	for _, field := range loadfield.Filters {
		var either words.AnyOf
		values := r.values(field.Name)
		for _, value := range values {
			tags, err := words.NameFilter(ctx, textTags(field, r.format, value), count)
			if err != nil {
				return err
			}
			either = append(either, tags...)
		}
		if field == &loadfield.All[loadfield.Destination] {
			r.destinations, r.ports = values, lists.Distinct(either)
		} else if len(either) > 0 {
			r.tags = append(r.tags, lists.Distinct(either))
		}
	}
	return nil
}

func (r *filterReader) readCarrier() {
	switch given := r.Filter("carrier"); {
	case given == "":
		return
	case strings.EqualFold(given, "none"):
		r.carrier = carrierTag(ashore)
	default:
		r.carrier = carrierTag(r.readID("carrier", "a boat, or none"))
	}
	r.tags = append(r.tags, words.AnyOf{r.carrier})
}

// readID returns zero if the parameter is not given.
func (r *filterReader) readID(name, of string) store.ID {
	given := r.Filter(name)
	id := store.ParseID(given)
	if id == 0 && given != "" {
		r.problems[name] = "must be the id of " + of
	}
	return id
}

// readStatuses has values that the route has checked.
func (r *filterReader) readStatuses() {
	given := lists.Map(r.values("status"), words.FoldCase)
	all := []api.Status{api.Waiting, api.Aboard, api.Delivered}
	r.statuses = lists.Where(all, func(status api.Status) bool { return slices.Contains(given, string(status)) })
	if len(r.statuses) == len(all) {
		r.statuses = nil
	}
}

func (r *filterReader) readDetails() {
	if !r.Route.Takes("detail") {
		return
	}
	query := r.HTTP.URL.Query()
	for _, parameter := range slices.Sorted(maps.Keys(query)) {
		group, name, _ := routes.SplitGroup(parameter)
		name, text := strings.TrimSpace(name), strings.TrimSpace(query.Get(parameter))
		if group != "detail" || text == "" {
			continue
		}
		if err := api.CheckDetail(norm.NFC.String(name), ""); err != nil {
			r.problems[parameter] = err.Error()
		} else if text == "*" {
			r.tags = append(r.tags, words.AnyOf{detailTag(name, "")})
		} else {
			r.tags = append(r.tags, detailTags(name, text))
		}
	}
}

func (r *filterReader) readDelivery() {
	r.delivered = r.readDays("delivered_from", "delivered_to")
	if name := r.Filter("time_zone"); name != "" {
		var err error
		if r.zone, err = days.Zone(name); err != nil {
			r.problems["time_zone"] = err.Error()
		}
	}
	if boat := r.readID("delivered_by", "a boat"); boat != 0 {
		r.tags = append(r.tags, words.AnyOf{deliveredByTag(boat)})
	}
	switch words.FoldCase(r.Filter("damaged")) {
	case "":
	case "true":
		r.tags = append(r.tags, words.AnyOf{damagedTag})
	case "false":
		r.undamaged = true
	default:
		r.problems["damaged"] = "must be true or false"
	}
}

func (r *filterReader) readDays(from, to string) days.Range {
	read := func(name string) string {
		day, err := days.Parse(r.Filter(name))
		if err != nil && r.Filter(name) != "" {
			r.problems[name] = err.Error()
		}
		return day
	}
	asked := days.Range{First: read(from), Last: read(to)}
	if asked.Last != "" && asked.Last < asked.First {
		r.problems[to] = "must not be before " + from
	}
	return asked
}

func (f filter) matches(l *load) bool {
	switch {
	case len(f.statuses) > 0 && !slices.Contains(f.statuses, l.statusOn(l.Carrier)):
	case f.due != days.Range{} && !f.due.Has(l.due()):
	case f.delivered != days.Range{} && !f.delivered.Has(l.dayDelivered(f.zone)):
	case f.undamaged && l.delivery().Damaged:
	case len(f.tags)+len(f.ports) > 0 && !words.AllMet(f.withPorts(), l.filterTags(f.format)):
	default:
		return f.words.IsEmpty() || f.words.Matches(l.texts()...)
	}
	return false
}

func (f filter) withPorts() []words.AnyOf {
	if len(f.ports) == 0 {
		return f.tags
	}
	return append(slices.Clip(f.tags), f.ports)
}
