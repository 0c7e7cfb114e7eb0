package upkeep

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
)

// ServeOperator gives a service the calls that the tenants service makes of each. Tables gives those that it erases.
func ServeOperator(svc *service.Service, d *directory.Directory, tables func() map[string]contract.Table) {
	name := svc.Public.Service
	svc.Internal = append(svc.Internal, api.EraseTenant(name).Serve(func(ctx context.Context, generation store.ID) (bool, error) {
		return sweep(ctx, d, generation, tables())
	}))
	for _, a := range svc.Archives {
		if a.Name() == name {
			count := func(ctx context.Context, _ peer.None) (int, error) { return a.Count(ctx, store.All) }
			svc.Internal = append(svc.Internal, api.CountStored(name).Serve(count))
		}
	}
}

// sweep has a deadline from before it reads the tenant's record, so a call that is late removes nothing.
func sweep(ctx context.Context, d *directory.Directory, generation store.ID, tables map[string]contract.Table) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, directory.SweepTimeout)
	defer cancel()
	id := scope.From(ctx).Tenant
	if mayErase, err := d.MayErase(ctx, id, generation); err != nil || !mayErase {
		return false, err
	}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		err := tables[name].Of(id).Erase(ctx)
		if errors.Is(err, context.DeadlineExceeded) || (err != nil && ctx.Err() != nil) {
			return false, nil // What it has removed is gone, and the next call goes on.
		}
		if err != nil {
			return false, err
		}
	}
	return true, nil
}
