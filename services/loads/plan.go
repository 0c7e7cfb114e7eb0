package loads

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/planner"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

// candidate is what a plan needs of a waiting load.
type candidate struct {
	store.Cursor
	size api.Size
	leg
	due string
}

type leg struct{ origin, destination string }

func (s *server) makePlan(ctx context.Context, r serve.Plan) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	f, err := s.readPlanFilter(ctx, r.Request, in.Filter)
	if err != nil {
		return err
	}
	var plan api.Plan
	err = r.InTurn(ctx, func() error {
		sailings, err := api.FindSailings.Do(ctx, s.peers, api.SailingQuery{Actor: r.BoatActor(), Boats: in.Boats})
		if err != nil {
			return err
		}
		candidates, err := s.findCandidates(ctx, f, in.Leave)
		if err != nil {
			return err
		}
		plan = planFor(sailings, candidates, r.Tenant.TimeZone)
		return nil
	})
	if err != nil {
		return err
	}
	return r.Report(plan)
}

// readPlanFilter reads a query as the list of loads does, and blames the attribute for what that refuses.
func (s *server) readPlanFilter(ctx context.Context, r *web.Request, query string) (filter, error) {
	f, err := s.readQuery(ctx, r.AsIfTo(routes.ListLoads.Keys[0], strings.TrimPrefix(query, "?")))
	if !errors.Is(err, fault.InvalidParameter) {
		return f, err
	}
	fields := fault.From(err).Fields
	problems := lists.Map(slices.Sorted(maps.Keys(fields)), func(name string) string { return name + " " + fields[name] })
	return f, fault.InvalidAttribute.At("filter", strings.Join(problems, "; "))
}

func (s *server) readQuery(ctx context.Context, list *web.Request) (filter, error) {
	if err := list.Route.CheckFilters(list.HTTP.URL.RawQuery); err != nil {
		return filter{}, err
	}
	if _, err := s.readOrder(list); err != nil {
		return filter{}, err
	}
	return s.readFilter(ctx, list)
}

// findCandidates returns the waiting loads that a filter finds, in the order of their creation.
func (s *server) findCandidates(ctx context.Context, f filter, leave []store.ID) (found []candidate, err error) {
	if len(f.statuses) > 0 && !slices.Contains(f.statuses, api.Waiting) {
		return nil, nil
	}
	f.statuses = []api.Status{api.Waiting}
	skipped := lists.ByKey(leave, func(id store.ID) store.ID { return id })
	err = s.loads.EachMatch(ctx, f.search(false), func(l *load) error {
		if skipped[l.ID] == 0 {
			found = append(found, candidate{l.Cursor, l.Size(), leg{l.Origin, l.Destination}, l.due()})
			skipped[l.ID] = l.ID // One whose date changes meanwhile can be met twice.
		}
		return nil
	})
	if errors.Is(err, store.ErrTooMany) {
		return nil, fault.InvalidAttribute.At("filter", "must leave at most 20,000 waiting loads; narrow it")
	}
	slices.SortFunc(found, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.Created, b.Created), cmp.Compare(a.ID, b.ID)) })
	return found, err
}

func planFor(sailings []api.Sailing, candidates []candidate, zone *time.Location) api.Plan {
	offers := newOffers(sailings, zone)
	loads := lists.Map(candidates, func(c candidate) planner.Load {
		l := planner.Load{Weight: int64(c.size.Weight), Volume: int64(c.size.Volume), Due: dueOrder(c.due)}
		l.Boats, l.Late = offers.forLoad(c)
		return l
	})
	plan := api.Plan{Boats: lists.Map(sailings, func(s api.Sailing) api.PlannedBoat { return api.PlannedBoat{Boat: s.Boat} })}
	for i, place := range planner.Plan(lists.Map(sailings, roomOf), loads) {
		c := candidates[i]
		if place == planner.Left {
			plan.Left = append(plan.Left, api.LeftLoad{Load: c.ID, HasVoyage: len(loads[i].Boats) > 0})
			continue
		}
		boat := &plan.Boats[place]
		boat.Add(c.ID, c.size)
		if slices.Contains(loads[i].Late, place) {
			boat.Late = append(boat.Late, c.ID)
		}
	}
	return plan
}

// dueOrder puts a load with no date last.
func dueOrder(due string) int64 {
	day, err := time.Parse(time.DateOnly, due)
	if err != nil {
		return math.MaxInt64
	}
	return day.Unix()
}

func roomOf(s api.Sailing) planner.Room {
	free := func(limit, taken api.Amount) int64 {
		if limit == 0 {
			return planner.Unlimited
		}
		return int64(limit - taken)
	}
	return planner.Room{
		Weight: free(s.Limit.Weight, s.Taken.Weight), Volume: free(s.Limit.Volume, s.Taken.Volume),
		Loads: int64(api.MaxLoads - s.Count),
	}
}
