package tenants

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// A record says when its tenant's oldest event will be past its history_days, so no tenant is asked before then.
const (
	expiryInterval = time.Minute
	expiriesAtOnce = 100
	soonestExpiry  = time.Hour
	// latestExpiry is how late a shorter history_days in the template can take effect.
	latestExpiry = 30 * 24 * time.Hour
	// longestHistory keeps the arithmetic of days within range.
	longestHistory = 100_000

	countInterval = 30 * time.Second
)

// expireEvents is the recovery that has the events service remove what is due.
func (s *server) expireEvents(ctx context.Context, _ []string) (failure error) {
	if !s.isDeployed(api.Events) || time.Since(s.lastExpiry) < expiryInterval {
		return nil
	}
	ids, err := s.Records.FirstByTerm(ctx, directory.ExpiryPrefix, expiriesAtOnce)
	if err != nil {
		return err
	}
	due, err := s.Records.GetMany(ctx, ids)
	if err != nil {
		return err
	}
	due = slices.DeleteFunc(due, func(r *record) bool { return time.Until(r.ExpiryDue) > 0 })
	if len(due) < expiriesAtOnce {
		s.lastExpiry = time.Now()
	}
	for _, r := range due {
		wait, expiryErr := s.expireEventsOf(ctx, r)
		_, err := s.Records.UpdateMany(ctx, []store.ID{r.ID}, func(now *record) {
			if now.Revision == r.Revision {
				now.ExpiryDue = time.Now().UTC().Add(min(max(wait, soonestExpiry), latestExpiry))
			}
		})
		if err := errors.Join(expiryErr, err); err != nil {
			failure = fmt.Errorf("removing the old events of %s: %w", r.Tenant, err)
		}
	}
	return failure
}

// expireEventsOf returns the time until the next event is due.
func (s *server) expireEventsOf(ctx context.Context, r *record) (time.Duration, error) {
	operator := s.file.Operator()
	t, invalid := operator.FromTemplate(r.Tenant, r.Settings)
	if invalid != nil || r.Suspended || operator.Declared(r.Tenant) != nil {
		return 0, nil //nolint:nilerr // It is not known how long its events are to be kept, so they stay.
	}
	kept := time.Duration(min(t.HistoryDays, longestHistory)) * 24 * time.Hour
	before := time.Now().Add(-kept)
	oldest, err := api.ExpireEvents.Do(scope.WithTenant(ctx, r.Tenant), s.peers, before.UnixMicro())
	if err != nil {
		return 0, err
	}
	if oldest == 0 {
		return kept, nil
	}
	return time.UnixMicro(oldest).Sub(before), nil
}

// count is the recovery that keeps the metrics of the tenants up to date.
func (s *server) count(ctx context.Context, _ []string) error {
	if time.Since(s.lastCount) < countInterval {
		return nil
	}
	listed, listedErr := s.Records.Count(ctx, directory.ListedTag)
	suspended, suspendedErr := s.Records.Count(ctx, directory.SuspendedTag)
	erasing, erasingErr := s.Records.Page(ctx, store.Query{Tag: directory.ErasingTag, Limit: erasuresAtOnce})
	if err := errors.Join(listedErr, suspendedErr, erasingErr); err != nil {
		return err
	}
	var oldest time.Duration
	for _, r := range erasing.Items {
		if !r.Erasure.Announced.IsZero() {
			oldest = max(oldest, time.Since(r.Erasure.Announced))
		}
	}
	telemetry.Tenants(listed-suspended, suspended-erasing.Total, erasing.Total, oldest)
	s.lastCount = time.Now()
	return nil
}
