package loads

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// This file finds the updates of an import that would be refused, before anything is stored.

// checkUpdates makes each a problem of its row. It puts those that need more room last, after others have made some.
func (r *importRun) checkUpdates(ctx context.Context) error {
	slices.SortFunc(r.changes, func(a, b changed) int { return cmp.Or(a.grows()-b.grows(), a.row-b.row) })
	aboard := lists.Where(r.changes, func(m changed) bool { return m.differs && m.carrier != ashore })
	boats, room, err := r.findRoom(ctx, lists.Distinct(lists.Map(aboard, func(m changed) store.ID { return m.carrier })))
	if err != nil {
		return err
	}
	for i, m := range r.changes {
		problem := m.problem
		if boat, isAboard := boats[m.carrier]; isAboard && m.differs && problem == "" {
			problem = r.takeRoom(m, boat, room)
		}
		if problem != "" {
			r.changes[i].differs = false
			r.report.Refuse(1, []api.ManifestProblem{r.file.Line(m.row).Problem(problem)})
		}
	}
	return nil
}

func (m changed) grows() int {
	if m.growth.Weight > 0 || m.growth.Volume > 0 {
		return 1
	}
	return 0
}

func (s *server) findRoom(ctx context.Context, ids []store.ID) (map[store.ID]api.BoatSummary, map[store.ID]api.Capacity, error) {
	boats, room := map[store.ID]api.BoatSummary{}, map[store.ID]api.Capacity{}
	for some := range slices.Chunk(ids, 100) {
		found, err := api.FindBoats.Do(ctx, s.peers, some)
		if err != nil {
			return nil, nil, err
		}
		for _, boat := range found {
			boats[boat.ID] = boat
		}
		capacities, err := api.FindCapacities.Do(ctx, s.peers, some)
		if err != nil {
			return nil, nil, err
		}
		maps.Copy(room, capacities)
	}
	return boats, room, nil
}

// takeRoom counts an update against its boat, or returns why it cannot be made.
func (r *importRun) takeRoom(m changed, boat api.BoatSummary, room map[store.ID]api.Capacity) (problem string) {
	if r.actor.May(boat.Owner) != nil {
		return fmt.Sprintf("its load %d is on the boat %q, which is not yours", m.id, boat.Name)
	}
	c := room[boat.ID]
	c.Used = c.Used.Plus(m.growth)
	for _, f := range []*loadfield.Field{&loadfield.All[loadfield.Weight], &loadfield.All[loadfield.Volume]} {
		if used, limit := f.Amount(c.Used), f.Amount(c.Limit); f.Amount(m.growth) > 0 && limit > 0 && used > limit {
			return fmt.Sprintf("its load %d is on the boat %q, whose %s would be %s, over the limit of %s",
				m.id, boat.Name, f.Name, used, limit)
		}
	}
	room[boat.ID] = c
	return ""
}
