package loads

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file says where a list looks for its loads.

func (f filter) has(statuses ...api.Status) bool { return slices.Equal(f.statuses, statuses) }

// ranks returns the narrowest range of due dates that has every match, and whether it has no other load.
func (f filter) ranks() (r store.Range, isExact bool) {
	r = store.Range{Lists: []string{allLoads}, First: f.due.First, Last: f.due.Last}
	if f.due != (days.Range{}) {
		r.First = cmp.Or(r.First, "0")
	}
	switch {
	case f.has(api.Waiting) && len(f.ports) > 0:
		r.Lists, isExact = lists.Distinct(lists.FlatMap(f.destinations, waitingFor)), true
	case len(f.statuses) > 0 && !slices.Contains(f.statuses, api.Delivered):
		r.Lists, isExact = []string{openLoads}, len(f.statuses) == 2 && len(f.ports) == 0
	default:
		isExact = len(f.statuses)+len(f.ports) == 0
	}
	hasOthers := len(f.tags) > 0 || !f.words.IsEmpty() || f.delivered != (days.Range{}) || f.undamaged
	return r, isExact && !hasOthers
}

// conditions returns what the tags say of every match.
func (f filter) conditions() []store.Condition {
	tags := f.withPorts()
	// A load that changes its status between two reads of the index must not be missed by both.
	switch {
	case f.has(api.Waiting, api.Delivered):
		tags = append(slices.Clip(tags), words.AnyOf{carrierTag(ashore)})
	case len(f.statuses) > 0 && !f.has(api.Waiting, api.Aboard):
		tags = append(slices.Clip(tags), lists.Map(f.statuses, statusTag))
	}
	conditions := f.words.Conditions(tags)
	if f.delivered != (days.Range{}) {
		// The tags have days in UTC, which can be the one before or after.
		prefixes := lists.Map(f.delivered.Prefixes(time.Now()), deliveredOnTag)
		conditions = slices.Insert(conditions, 0, words.BeginningWith(prefixes))
	}
	return conditions
}

func (f filter) search(isSortedByDue bool) store.Search[*load] {
	s := store.Search[*load]{Conditions: f.conditions(), Matches: f.matches, Batch: 200}
	ranks, isExact := f.ranks()
	inRange := store.Condition{Tag: store.All, Range: &ranks}
	needsRanks := f.due != (days.Range{}) || f.has(api.Waiting, api.Aboard) || f.undamaged
	switch {
	case isExact && (needsRanks || (isSortedByDue && len(s.Conditions) > 0)):
		s.Conditions, s.IndexDecides = []store.Condition{inRange}, true
	case f.due != (days.Range{}):
		s.Conditions = slices.Insert(s.Conditions, 0, inRange)
	case needsRanks:
		s.Conditions = append(s.Conditions, inRange)
	case len(s.Conditions) == 0:
		s.Conditions = []store.Condition{{Tag: store.All}}
	default:
		s.IndexDecides = len(s.Conditions) == 1 && f.words.IndexDecides()
	}
	return s
}

// listing is one request's list, which may be read in several parts.
type listing struct {
	*server
	filter
	// order is nil for that of creation.
	order *order
	sums  bool
}

func (l listing) fetch(ctx context.Context, q store.Query) (store.Page[api.Load], error) {
	page, err := l.page(ctx, q)
	if err != nil {
		return store.Page[api.Load]{}, err
	}
	if isLastPart := !q.Continues || page.Next == (store.Cursor{}); l.sums && isLastPart {
		if err := l.addSums(ctx, &page); err != nil {
			return store.Page[api.Load]{}, err
		}
	}
	boats, err := l.carriers(ctx, page.Items...)
	return store.MapPage(page, func(l *load) api.Load { return l.view(ctx, boats[l.Carrier]) }), err
}

// fetchDetailed gives those of the loads that have details, in any order.
func (l listing) fetchDetailed(ctx context.Context, q store.Query) (store.Page[api.Load], error) {
	if l.format >= cargoFormat {
		l.tags = slices.Insert(slices.Clone(l.tags), 0, words.AnyOf{detailedTag})
	}
	l.order = nil
	page, err := l.page(ctx, q)
	return store.MapPage(page, func(l *load) api.Load { return api.Load{Cargo: l.Cargo} }), err
}

func (l listing) page(ctx context.Context, q store.Query) (store.Page[*load], error) {
	if l.order != nil {
		return l.order.page(ctx, l.loads, l.filter, q)
	}
	if q.After.SortKey != "" {
		return store.Page[*load]{}, errOtherOrder
	}
	search := l.search(false)
	// These need no migration, so they need not wait for one.
	for _, tag := range []string{store.All, l.carrier} {
		if slices.Equal(search.Conditions, []store.Condition{{Tag: tag}}) {
			q.Tag = tag
			return l.loads.Page(ctx, q)
		}
	}
	return l.loads.Search(ctx, q, search)
}

// addSums also makes the total exact.
func (l listing) addSums(ctx context.Context, page *store.Page[*load]) error {
	var sum api.Size
	page.Total, page.Capped = 0, false
	err := l.loads.EachMatch(ctx, l.search(false), func(match *load) error {
		sum = sum.Plus(match.Size())
		page.Total++
		return nil
	})
	page.Sums = map[string]int64{"weight": int64(sum.Weight), "volume": int64(sum.Volume)}
	return adviseIfTooMany(err, "include")
}

func adviseIfTooMany(err error, parameter string) error {
	if errors.Is(err, store.ErrTooMany) {
		return fault.InvalidParameter.At(parameter, "works on up to 20,000 loads; narrow the list with a filter")
	}
	return err
}
