package roster

import (
	"cmp"
	"context"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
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
	r.forgetIfChanged(tenants)
	tag := recentTag
	if time.Since(time.Unix(r.lastFullPatrol.Load(), 0)) > time.Hour {
		tag = store.All
	}
	tenants, findErr := r.departures.ServedWith(ctx, tenants, tag)
	err := background.EachTenant(ctx, tenants, func(ctx context.Context) error { return r.patrolTenant(ctx, tag) })
	err = cmp.Or(err, findErr)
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
	due := lists.Where(departures, func(d *departure) bool { return (d.Recent && d.age() >= recentFor) || d.age() >= keptFor })
	_, err := r.departures.UpdateMany(ctx, store.IDs(due), func(d *departure) {
		d.Recent = false
		if d.age() >= keptFor {
			d.Delete()
		}
	})
	return err
}

func (d *departure) age() time.Duration { return time.Since(time.UnixMicro(d.Created)) }
