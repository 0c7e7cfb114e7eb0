package roster

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	recentTag = "recent"
	// A departure is looked at in every pass while it is recent, and then hourly.
	recentFor = 10 * time.Minute
	// After keptFor it is deleted. No writer remembers an owner for nearly that long.
	keptFor = 24 * time.Hour
)

// Patrol is the recovery that deletes documents which were given to an owner
// during or after that owner's deletion, by a writer that then died.
func (r *Roster) Patrol(ctx context.Context, tenants []string) error {
	r.follow(tenants)
	tag := recentTag
	if time.Since(time.Unix(r.lastFullPatrol.Load(), 0)) > time.Hour {
		tag = store.All
	}
	tenants, unlisted := r.departures.Tenants(ctx, tenants, tag)
	var running errgroup.Group
	running.SetLimit(16)
	for _, tenant := range tenants {
		running.Go(func() error { return r.patrolTenant(scope.WithTenant(ctx, tenant), tag) })
	}
	err := cmp.Or(running.Wait(), unlisted)
	if err == nil && tag == store.All {
		r.lastFullPatrol.Store(time.Now().Unix())
	}
	return err
}

func (r *Roster) patrolTenant(ctx context.Context, tag string) error {
	for departures, err := range r.departures.Walk(ctx, tag, batchSize) {
		if err != nil {
			return err
		}
		if err := r.deleteOwned(ctx, store.IDs(departures)...); err != nil {
			return err
		}
		if err := r.age(ctx, departures); err != nil {
			return err
		}
	}
	return nil
}

// age leaves the departures that are no longer recent to the hourly pass, and deletes the old ones.
func (r *Roster) age(ctx context.Context, departures []*departure) error {
	var due []store.ID
	for _, d := range departures {
		if (d.Recent && d.age() >= recentFor) || d.age() >= keptFor {
			due = append(due, d.ID)
		}
	}
	_, err := r.departures.UpdateMany(ctx, due, func(d *departure) {
		d.Recent = false
		if d.age() >= keptFor {
			d.Delete()
		}
	})
	return err
}

func (d *departure) age() time.Duration { return time.Since(time.UnixMicro(d.Created)) }
