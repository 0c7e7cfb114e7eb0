package directory

import (
	"context"
	"errors"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// This file says for whom a service may still work, once the request that began the work has been admitted.

var errGone = errors.New("the tenant is being erased, or is gone")

// isAdded is false for the file's tenants, the operator and the store's own records.
func (d *Directory) isAdded(id string) bool {
	return !strings.HasPrefix(id, "_") && d.file.Operator().Declared(id) == nil
}

// CheckWrite returns an error unless the tenant in ctx is still there, and is the one that the work began for.
func (d *Directory) CheckWrite(ctx context.Context) error {
	s := scope.From(ctx)
	if !d.isAdded(s.Tenant) {
		return nil
	}
	e, err := d.entryOf(ctx, s.Tenant)
	if err != nil {
		return err
	}
	if e == nil || e.record.Erasure != nil || (s.Generation != 0 && s.Generation != e.Generation) {
		return errGone
	}
	return nil
}

// Served returns the operator and those that were added, of some tenants. It leaves out those that are being erased.
func (d *Directory) Served(ctx context.Context, tenants []string) ([]string, error) {
	served := make([]string, len(tenants))
	var asking errgroup.Group
	asking.SetLimit(mostInRound / 2)
	for i, id := range tenants {
		if id == tenant.OperatorID {
			served[i] = id
		}
		if !d.isAdded(id) {
			continue
		}
		asking.Go(func() error {
			e, err := d.entryOf(ctx, id)
			if e != nil && e.record.Erasure == nil {
				served[i] = id
			}
			return err
		})
	}
	err := asking.Wait()
	return lists.Where(served, func(id string) bool { return id != "" }), err
}

// IsSuspended reports whether the tenant in ctx is. With no directory, none is.
func (d *Directory) IsSuspended(ctx context.Context) (bool, error) {
	id := scope.From(ctx).Tenant
	if d == nil || !d.isAdded(id) {
		return false, nil
	}
	e, err := d.entryOf(ctx, id)
	return e == nil || e.Suspended, err
}

// MayErase reports whether a generation's records are to be removed now. It never answers from memory.
func (d *Directory) MayErase(ctx context.Context, id string, generation store.ID) (bool, error) {
	r, err := d.Records.Get(AsOperator(ctx), generation)
	if errors.Is(err, fault.TenantNotFound) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return d.isAdded(id) && r.Tenant == id && r.Erasure != nil && r.Erasure.Swept.IsZero(), nil
}
