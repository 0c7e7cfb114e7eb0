package events

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	expiryInterval = time.Hour
	// longestHistory keeps the arithmetic of days within range.
	longestHistory = 100_000
)

// expire is the recovery that removes, once an hour, the events that are past their tenant's history_days.
// It is for the file's tenants. The tenants service says when the others are due.
func (s *server) expire(ctx context.Context, tenants []string) error {
	if time.Since(s.lastExpiry) < expiryInterval {
		return nil
	}
	withEvents, failure := s.batches.Tenants(ctx, tenants, store.All)
	slices.Sort(withEvents)
	for _, t := range s.tenants.All() {
		if _, hasEvents := slices.BinarySearch(withEvents, t.ID); !hasEvents {
			continue
		}
		before := time.Now().AddDate(0, 0, -min(t.HistoryDays, longestHistory))
		if err := s.expireBefore(scope.WithTenant(ctx, t.ID), before.UnixMicro()); err != nil {
			failure = fmt.Errorf("removing the old events of %s: %w", t.ID, err)
		}
	}
	// After a failure it is tried again in a minute.
	s.lastExpiry = time.Now()
	if failure != nil {
		s.lastExpiry = s.lastExpiry.Add(time.Minute - expiryInterval)
	}
	return failure
}

// expireAsAsked returns the time of the oldest batch that still has events, or zero.
func (s *server) expireAsAsked(ctx context.Context, before int64) (int64, error) {
	if err := s.expireBefore(ctx, before); err != nil {
		return 0, err
	}
	oldest, err := s.batches.Find(ctx, store.Query{Tag: store.All, Limit: 2})
	for _, b := range oldest {
		if len(b.Events) > 0 {
			return b.Created, nil
		}
	}
	return 0, err
}

// expireBefore empties the last batch before a time, and deletes the earlier ones. The
// empty one keeps the numbering, and tells a cursor at its end from those that have missed events.
func (s *server) expireBefore(ctx context.Context, before int64) error {
	for {
		oldest, err := s.batches.Find(ctx, store.Query{Tag: store.All, Limit: 16})
		oldest = slices.DeleteFunc(oldest, func(b *batch) bool { return b.Created >= before })
		if err != nil || len(oldest) == 0 || (len(oldest) == 1 && oldest[0].Expired > 0) {
			return err
		}
		// One at a time, so that what is left is never split by a gap.
		for i, b := range oldest {
			_, err := s.batches.UpdateMany(ctx, []store.ID{b.ID}, func(b *batch) {
				b.Expired = b.end().Count
				b.Events = nil
				if i < len(oldest)-1 {
					b.Delete()
				}
			})
			if err != nil {
				return err
			}
		}
	}
}

// auditLog looks for events that are missing from the log.
func (s *server) auditLog(ctx context.Context, report func(saga.Finding)) error {
	var previous *batch
	for b, err := range lists.Flatten(s.batches.Walk(ctx, store.All, 16)) {
		if err != nil {
			return err
		}
		if previous != nil && int64(b.ID) != previous.end().number()+1 {
			report(saga.Finding{
				Problem: fmt.Sprintf("events %d: it does not follow the event %d", b.ID, previous.end().number()),
				Repair:  func(context.Context) error { return errors.New("restore the batches between them from a backup") },
			})
		}
		previous = b
	}
	return nil
}
