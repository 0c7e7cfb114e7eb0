package tenants

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	eraseSaga      = "erase-tenant"
	erasuresAtOnce = 32
	// A pass leaves the rest of a large tenant to the next, so that others can begin.
	sweepsInPass = 5
)

var erasedIn = []string{api.Boats, api.Loads, api.Playlists, api.Events, api.Owners}

// continueErasures is the recovery that does all of an erasure but its first step. Any number of replicas may do so at once.
func (s *server) continueErasures(ctx context.Context, _ []string) error {
	records, err := s.Records.Find(ctx, store.Query{Tag: directory.ErasingTag, Limit: erasuresAtOnce})
	if err != nil {
		return err
	}
	var erasures errgroup.Group
	for _, r := range records {
		erasures.Go(func() error {
			if err := s.erase(ctx, r); err != nil && !errors.Is(err, fault.TenantNotFound) {
				return fmt.Errorf("erasing %s: %w", r.Tenant, err)
			}
			return nil
		})
	}
	return erasures.Wait()
}

// erase rests on time twice, since nothing of the tenant may stay to stop a message that is late.
func (s *server) erase(ctx context.Context, r *record) error {
	if r.Change != nil {
		return nil // The replicas have not been told yet.
	}
	if r.Erasure.Swept.IsZero() {
		if s.file.Operator().Declared(r.Tenant) != nil {
			return errors.New("the tenants file has its id too, so its data stays until that entry is removed")
		}
		// 1. Every replica stops writing for the tenant, and what has been sent arrives.
		if err := waitSince(ctx, r.Erasure.Announced, directory.Lag+s.writeTimeout); err != nil {
			return err
		}
		// 2. The services remove its records.
		isClean, err := s.sweep(ctx, r)
		if err != nil || !isClean {
			return err
		}
		// 3. They refuse to remove any more.
		r, err = s.Records.Update(ctx, r.ID, func(r *record) error {
			if r.Erasure != nil && r.Erasure.Swept.IsZero() {
				r.Erasure.Swept = time.Now().UTC()
			}
			return nil
		})
		if err != nil || r.Erasure == nil {
			return err
		}
		return s.erase(ctx, r)
	}
	// 4. Any removal that has begun ends, so it cannot touch a later tenant of this id.
	if err := waitSince(ctx, r.Erasure.Swept, directory.LongestSweep); err != nil {
		return err
	}
	// 5. Its id and its hosts are free.
	return s.forget(ctx, r)
}

// waitSince waits no longer than it is told, even if the clock that gave the time is ahead.
func waitSince(ctx context.Context, since time.Time, wait time.Duration) error {
	return background.Sleep(ctx, min(wait, time.Until(since.Add(wait))))
}

func (s *server) sweep(ctx context.Context, r *record) (isClean bool, err error) {
	ctx = scope.WithTenant(ctx, r.Tenant)
	for _, service := range erasedIn {
		isClean = !s.isDeployed(service)
		for i := 0; i < sweepsInPass && !isClean && err == nil; i++ {
			isClean, err = api.EraseTenant(service).Do(ctx, s.peers, r.ID)
		}
		if !isClean {
			return false, err
		}
	}
	return true, nil
}

func (s *server) forget(ctx context.Context, r *record) error {
	change := &directory.Change{Mark: saga.Begin(ctx, eraseSaga), Attempt: store.NewID(), IsMade: true}
	emptied, err := s.Records.Amend(ctx, r, func(r *record) error {
		if r.Exists() {
			r.State = directory.State{}
			r.Change = change
		}
		return nil
	})
	if err != nil || !holds(emptied, change) {
		return err
	}
	telemetry.Saga(ctx, eraseSaga, "completed")
	slog.InfoContext(ctx, "a tenant has been erased", "id", r.Tenant)
	return s.settle(ctx, emptied)
}
