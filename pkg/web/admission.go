package web

import (
	"context"
	"slices"
	"sync"
)

// admission shares some places among the tenants. It admits a tenant while that
// holds fewer than are free. One can so take half, and the rest stay open to the others.
type admission struct {
	mu       sync.Mutex
	total    int
	byTenant map[string]int
	waiting  []*waiter
	// alone gives a tenant one place at most.
	alone bool
}

type waiter struct {
	tenant   string
	admitted chan struct{}
}

// enter takes a place if the tenant may have one now.
func (a *admission) enter(tenant string, places int) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.take(tenant, places)
}

// await takes a place once the tenant may have one, unless ctx ends first.
func (a *admission) await(ctx context.Context, tenant string, places int) bool {
	w := a.enterOrQueue(tenant, places)
	if w == nil {
		return true
	}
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

// awaitAlone is await where a tenant's requests take their turns one by one.
func (a *admission) awaitAlone(ctx context.Context, tenant string, places int) bool {
	a.mu.Lock()
	a.alone = true
	a.mu.Unlock()
	return a.await(ctx, tenant, places)
}

// enterOrQueue returns nil if it took a place.
func (a *admission) enterOrQueue(tenant string, places int) *waiter {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.take(tenant, places) {
		return nil
	}
	w := &waiter{tenant: tenant, admitted: make(chan struct{})}
	a.waiting = append(a.waiting, w)
	return w
}

// take needs the lock.
func (a *admission) take(tenant string, places int) bool {
	if a.byTenant[tenant] >= places-a.total || (a.alone && a.byTenant[tenant] > 0) {
		return false
	}
	if a.byTenant == nil {
		a.byTenant = map[string]int{}
	}
	a.total++
	a.byTenant[tenant]++
	return true
}

// leave gives a place back, and admits the earliest waiters who may now have one.
func (a *admission) leave(tenant string, places int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.total--
	a.byTenant[tenant]--
	a.waiting = slices.DeleteFunc(a.waiting, func(w *waiter) bool {
		if !a.take(w.tenant, places) {
			return false
		}
		close(w.admitted)
		return true
	})
}
