package roster

import (
	"context"
	"errors"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	recentTag = "recent"
	// A departure is looked at in every pass while it is recent, and then hourly.
	recentFor = 10 * time.Minute
)

// Patrol is the recovery that deletes documents which were given to an owner
// during or after that owner's deletion, by a writer that then died.
func (r *Roster) Patrol(ctx context.Context, tenants []string) error {
	tag := recentTag
	if time.Since(time.Unix(r.lastFullPatrol.Load(), 0)) > time.Hour {
		tag = store.All
	}
	tenants, err := r.departures.Tenants(ctx, tenants, tag)
	if err != nil {
		return err
	}
	var failures error
	for _, tenant := range tenants {
		err := r.patrolTenant(scope.WithTenant(ctx, tenant), tag)
		failures = errors.Join(failures, err)
	}
	if failures == nil && tag == store.All {
		r.lastFullPatrol.Store(time.Now().Unix())
	}
	return failures
}

func (r *Roster) patrolTenant(ctx context.Context, tag string) error {
	for departures, err := range r.departures.Walk(ctx, tag, batchSize) {
		if err != nil {
			return err
		}
		if err := r.deleteOwned(ctx, store.IDs(departures)...); err != nil {
			return err
		}
		if err := r.clearRecent(ctx, departures); err != nil {
			return err
		}
	}
	return nil
}

// clearRecent leaves those of the departures that are no longer recent to the hourly pass.
func (r *Roster) clearRecent(ctx context.Context, departures []*departure) error {
	var aged []store.ID
	for _, d := range departures {
		if d.Recent && time.Since(time.UnixMicro(d.Created)) >= recentFor {
			aged = append(aged, d.ID)
		}
	}
	_, err := r.departures.UpdateMany(ctx, aged, func(d *departure) { d.Recent = false })
	return err
}
