package events

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// leaseLasts is the time for one delivery, with some to spare for clocks that differ.
const leaseLasts = deliveryTimeout + 5*time.Second

// wakeWebhooks tells the tenant's webhooks where the log ends, and starts their deliveries.
func (s *server) wakeWebhooks(ctx context.Context, head *batch) error {
	hooks, err := s.webhooks.Find(ctx, store.Query{Tag: store.All, Limit: 2 * mostWebhooks})
	if err != nil {
		return err
	}
	end := head.end().number()
	for _, hook := range hooks {
		if hook.Sent.number() > end {
			if err := s.rewindIfAhead(ctx, hook); err != nil {
				return err
			}
		}
		if hook.Known >= end {
			continue
		}
		hook, err := s.webhooks.Amend(ctx, hook, func(w *webhook) error {
			w.Known = max(w.Known, end)
			return nil
		})
		if err == nil {
			s.startDelivery(ctx, hook)
		} else if !errors.Is(err, fault.WebhookNotFound) {
			return err
		}
	}
	return nil
}

// rewindIfAhead moves a webhook to the end of the log if it is past that, as after a restore that is not from one moment.
func (s *server) rewindIfAhead(ctx context.Context, hook *webhook) error {
	head, err := s.head(ctx)
	if err != nil || hook.Sent.number() <= head.end().number() {
		return err
	}
	_, err = s.webhooks.UpdateMany(ctx, []store.ID{hook.ID}, func(w *webhook) {
		if w.Sent == hook.Sent {
			w.Sent = head.end()
			w.Known = w.Sent.number()
		}
	})
	return err
}

// resumeDeliveries is the recovery that starts the deliveries whose wait is over, or whose replica has died.
func (s *server) resumeDeliveries(ctx context.Context, tenants []string) error {
	tenants, findErr := s.webhooks.ServedWith(ctx, tenants, behindTag)
	err := background.EachTenant(ctx, tenants, s.resumeTenant)
	if err := cmp.Or(err, findErr); err != nil {
		return fmt.Errorf("resuming webhooks: %w", err)
	}
	slices.Sort(tenants)
	for _, tenant := range s.failing {
		if _, isBehind := slices.BinarySearch(tenants, tenant); !isBehind {
			telemetry.WebhookFailing(tenant, 0)
		}
	}
	s.failing = tenants
	return nil
}

func (s *server) resumeTenant(ctx context.Context) error {
	if isHeld, err := s.directory.IsSuspended(ctx); err != nil || isHeld {
		telemetry.WebhookFailing(scope.From(ctx).Tenant, 0)
		return err
	}
	hooks, err := s.webhooks.Find(ctx, store.Query{Tag: behindTag, Limit: 2 * mostWebhooks})
	if err != nil {
		return err
	}
	var longest time.Duration
	for _, hook := range hooks {
		s.startDelivery(ctx, hook)
		if !hook.Retry.Since.IsZero() {
			longest = max(longest, time.Since(hook.Retry.Since))
		}
	}
	telemetry.WebhookFailing(scope.From(ctx).Tenant, longest)
	return nil
}

func (s *server) startDelivery(ctx context.Context, hook *webhook) {
	d := &delivery{server: s, id: store.NewID(), hook: hook}
	if hook.due(d.id) {
		s.workers.start(job{scope.From(ctx).Tenant, hook.ID}, "webhook-"+hook.ID.String(), d.run)
	}
}

// delivery is one replica's turn at sending a webhook its events.
type delivery struct {
	*server
	id   store.ID
	hook *webhook
}

// errNotDue ends a turn: the webhook has caught up, must wait, or is another replica's.
var errNotDue = fault.Code("not_due")

func (d *delivery) run(ctx context.Context) error {
	err := d.advance(ctx, func(*webhook) {})
	for err == nil {
		err = d.sendPage(ctx)
	}
	if errors.Is(err, errNotDue) || errors.Is(err, fault.WebhookNotFound) {
		return nil
	}
	// The lease is given up even when the process is stopping, so that another replica need not wait.
	_, _ = d.webhooks.UpdateMany(context.WithoutCancel(ctx), []store.ID{d.hook.ID}, func(w *webhook) {
		if w.Lease.Holder == d.id {
			w.Lease = lease{}
		}
	})
	return err
}

// advance stores what has been done. In the same write it takes the lease for the next event, or gives it up.
func (d *delivery) advance(ctx context.Context, done func(*webhook)) error {
	isHeld, _ := d.directory.IsSuspended(ctx) // If that is not known, they are held.
	hook, err := d.webhooks.Amend(ctx, d.hook, func(w *webhook) error {
		if w.Lease.Holder == d.id {
			done(w)
			w.Lease = lease{}
		} else if d.hook.Lease.Holder == d.id {
			return errNotDue // The lease ran out, and what is in hand may have been sent since.
		}
		if w.due(d.id) && !isHeld {
			w.Lease = lease{Holder: d.id, Until: time.Now().UTC().Add(leaseLasts)}
		}
		return nil
	})
	if err != nil {
		return err
	}
	d.hook = hook
	if hook.Lease.Holder != d.id {
		return errNotDue
	}
	return nil
}

func (d *delivery) sendPage(ctx context.Context) error {
	types, known := d.hook.Types, d.hook.Known
	page, err := d.readFeed(ctx, ofTypes(types), store.Query{After: d.hook.Sent.cursor(noKey), Limit: 100})
	if errors.Is(err, fault.CursorExpired) || errors.Is(err, fault.InvalidParameter) {
		return d.skipLost(ctx)
	}
	if err != nil {
		return err
	}
	// Reading may have used up the lease.
	if err := d.advance(ctx, func(*webhook) {}); err != nil {
		return err
	}
	for _, e := range page.Items {
		if !slices.Equal(d.hook.Types, types) {
			return nil
		}
		// An event from before the webhook can reach the log after it.
		if e.Time < d.hook.Created {
			continue
		}
		err := d.sendEvent(ctx, e)
		if err != nil || d.hook.Sent != positionOf(e.Cursor) {
			return err
		}
	}
	next := positionOf(page.Next)
	return d.advance(ctx, func(w *webhook) {
		if next == w.Sent && len(page.Items) == 0 && w.Known == known {
			w.Known = next.number() // The log is shorter than it was told, as after a restore.
		}
		if slices.Equal(w.Types, types) {
			w.Sent = next
			w.Retry = retry{}
		}
	})
}

func (d *delivery) sendEvent(ctx context.Context, e api.Event) error {
	sending, span := telemetry.StartLinked(ctx, "deliver "+string(e.Type), []string{e.Trace})
	sentTo := d.hook.URL
	err := d.send(sending, d.hook, e)
	span.End(sending, err)
	if ctx.Err() != nil && err != nil {
		return ctx.Err()
	}
	telemetry.Delivery(ctx, err == nil)
	refused, failed := errors.AsType[refusal](err)
	if failed {
		slog.WarnContext(sending, "a webhook has failed", "webhook", d.hook.ID, "error", refused.message)
	} else if err != nil {
		return err
	}
	// A success is stored even when the process is stopping, or the event would be sent again.
	return d.advance(context.WithoutCancel(ctx), func(w *webhook) {
		if !failed {
			w.Sent = positionOf(e.Cursor)
			w.Retry = retry{}
		} else if w.URL == sentTo {
			w.fail(refused)
		}
	})
}

// skipLost moves a webhook whose next events are not in the log to the nearest that are, and says so.
func (d *delivery) skipLost(ctx context.Context) error {
	to, err := d.nearest(ctx, d.hook.Sent)
	if err != nil {
		return err
	}
	return d.advance(ctx, func(w *webhook) {
		w.Sent = to
		w.LastFailure = failure{At: time.Now().UTC(), Message: "events were no longer kept when their turn came"}
	})
}

// nearest returns the first position in the log that is not before a lost one, or else the log's end.
func (s *server) nearest(ctx context.Context, lost position) (position, error) {
	end := start
	for b, err := range s.scan(ctx, store.All, store.Cursor{}) {
		if err != nil {
			return end, err
		}
		if first := (position{b.ID, b.Expired}); first.number() >= lost.number() {
			return first, nil
		}
		end = b.end()
	}
	return end, nil
}
