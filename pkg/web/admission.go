package web

import (
	"context"
	"slices"
	"sync"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// admission shares some slots among the tenants. It admits a tenant while that
// holds fewer than are free. One can so take half, and the rest stay open to the others.
type admission struct {
	mu       sync.Mutex
	total    int
	byTenant map[string]int
	waiting  []*waiter
}

// limits are those of an admission. Every call on it names the same.
type limits struct {
	slots int
	// oneEach gives a tenant one slot at most.
	oneEach bool
}

type waiter struct {
	tenant   string
	admitted chan struct{}
}

// enter takes a slot if the tenant may have one now.
func (a *admission) enter(tenant string, l limits) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.take(tenant, l)
}

// await takes a slot once the tenant may have one, unless ctx ends first.
func (a *admission) await(ctx context.Context, tenant string, l limits) bool {
	a.mu.Lock()
	if a.take(tenant, l) {
		a.mu.Unlock()
		return true
	}
	w := &waiter{tenant: tenant, admitted: make(chan struct{})}
	a.waiting = append(a.waiting, w)
	a.mu.Unlock()
	select {
	case <-w.admitted:
		return true
	case <-ctx.Done():
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	i := slices.Index(a.waiting, w)
	if i < 0 {
		return true // It was admitted at the last moment.
	}
	a.waiting = slices.Delete(a.waiting, i, i+1)
	return false
}

// hold is await for a request, which is shed if its time runs out.
func (a *admission) hold(ctx context.Context, tenant string, l limits) (leave func(), err error) {
	if !a.await(ctx, tenant, l) {
		return nil, shed(ctx)
	}
	return func() { a.leave(tenant, l) }, nil
}

func shed(ctx context.Context) error {
	telemetry.Rejected(ctx, "shed")
	return fault.Overloaded
}

// take needs the lock.
func (a *admission) take(tenant string, l limits) bool {
	if a.byTenant[tenant] >= l.slots-a.total || (l.oneEach && a.byTenant[tenant] > 0) {
		return false
	}
	if a.byTenant == nil {
		a.byTenant = map[string]int{}
	}
	a.total++
	a.byTenant[tenant]++
	return true
}

// leave gives a slot back, and admits the earliest waiters who may now have one.
func (a *admission) leave(tenant string, l limits) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.total--
	a.byTenant[tenant]--
	if a.byTenant[tenant] == 0 {
		delete(a.byTenant, tenant)
	}
	a.waiting = slices.DeleteFunc(a.waiting, func(w *waiter) bool {
		if !a.take(w.tenant, l) {
			return false
		}
		close(w.admitted)
		return true
	})
}
