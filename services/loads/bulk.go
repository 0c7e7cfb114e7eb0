package loads

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
)

// loadsAtOnce is how many loads of one request are changed together.
const loadsAtOnce = 64

// getLoads keeps the order of the ids, and leaves out those that no load has.
func (s *server) getLoads(ctx context.Context, r serve.Selection) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	ids := *in.Loads
	fetch := func(ctx context.Context, q store.Query) (page store.Page[api.Load], err error) {
		part := ids[slices.Index(ids, q.After.ID)+1:]
		if len(part) > q.Limit {
			part = part[:q.Limit]
			page.Next = store.Cursor{ID: part[q.Limit-1]}
		}
		found, err := s.loads.GetMany(ctx, part)
		if err != nil {
			return page, err
		}
		slices.SortFunc(found, func(a, b *load) int { return slices.Index(part, a.ID) - slices.Index(part, b.ID) })
		boats, err := s.carriers(ctx, found...)
		page.Items = lists.Map(found, func(l *load) api.Load { return l.view(ctx, boats[l.Carrier]) })
		return page, err
	}
	return manifest.List(ctx, r, fetch, fetch)
}

func (s *server) editLoads(ctx context.Context, r serve.Bulk) error {
	return s.forEachLoad(ctx, r, func(ctx context.Context, c change, in api.LoadsInput) error {
		_, err := s.edit(ctx, c.setting(*in.Set))
		return err
	})
}

func (s *server) deleteLoads(ctx context.Context, r serve.Bulk) error {
	return s.forEachLoad(ctx, r, func(ctx context.Context, c change, _ api.LoadsInput) error { return s.delete(ctx, c) })
}

// forEachLoad reports the loads that are refused. If the outcome for one is unknown, so is that of the request.
func (s *server) forEachLoad(ctx context.Context, r serve.Bulk, do func(context.Context, change, api.LoadsInput) error) error {
	for name := range r.HTTP.URL.Query() {
		if name != "_" { // a cache buster
			return fault.InvalidParameter.At(name, "is not a parameter of this request, which takes none")
		}
	}
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	ctx, cancel := r.Prolong(ctx)
	defer cancel()
	ids := *in.Loads
	refusals := make([]error, len(ids))
	workers, failed := errgroup.WithContext(ctx)
	workers.SetLimit(loadsAtOnce)
	for i, id := range ids {
		if failed.Err() != nil {
			break
		}
		workers.Go(func() error {
			refusals[i] = do(ctx, change{id: id, actor: r.BoatActor(), precondition: always}, in)
			if fault.Unknown(refusals[i]) {
				return refusals[i]
			}
			return nil
		})
	}
	if err := cmp.Or(workers.Wait(), ctx.Err()); err != nil {
		return err
	}
	var report api.BulkReport
	for i, refusal := range refusals {
		if refusal == nil {
			report.Done++
		} else {
			report.Refused = append(report.Refused, api.RefusedLoad{Load: ids[i], Reason: fault.From(refusal)})
		}
	}
	return r.Report(report)
}
