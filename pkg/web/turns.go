package web

import (
	"context"
	"math"
)

// turnsAtOnce is for a whole replica.
const turnsAtOnce = 2

// turns shares the CPU between the tenants. Only one request of each waits
// for a slot, so they take turns however many each has sent.
type turns struct{ byTenant, shared admission }

// InTurn does work that keeps a core busy. A tenant has one such request in progress at most.
func (r *Request) InTurn(ctx context.Context, work func() error) error {
	return r.front.turns.take(ctx, r.Tenant.ID, work)
}

func (t *turns) take(ctx context.Context, tenant string, work func() error) error {
	leaveOwn, err := t.byTenant.hold(ctx, tenant, limits{slots: math.MaxInt, oneEach: true})
	if err != nil {
		return err
	}
	defer leaveOwn()
	leaveShared, err := t.shared.hold(ctx, tenant, limits{slots: turnsAtOnce})
	if err != nil {
		return err
	}
	defer leaveShared()
	return work()
}
