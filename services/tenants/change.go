package tenants

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// A change is a saga, for two reasons: a host must have one tenant at most, and every replica must be told.
//
// A record first claims the hosts that it wants, and then looks for any other that has them or claims
// them. Of two that race, whichever looks second sees the other's claim, so both cannot go on.

const changeSaga = "change-tenant"

// edit returns what a tenant's state is to be. It is given a record that does not exist for an id that is free.
type edit func(current *record) (directory.State, error)

func (s *server) change(ctx context.Context, id string, next edit) (changed *record, isNew bool, err error) {
	err = saga.Run(ctx, changeSaga, func(ctx context.Context) error {
		current, err := s.settled(ctx, id)
		if err != nil {
			return err
		}
		state, err := next(current)
		changed, isNew = current, !current.Exists()
		if err != nil || state.Revision == current.Revision {
			return err
		}
		changed, err = s.replaceState(ctx, current, state)
		return err
	})
	return changed, isNew, err
}

// settled returns a tenant's record once no other change is in progress.
func (s *server) settled(ctx context.Context, id string) (*record, error) {
	if !tenant.ValidID(id) {
		return &record{Tenant: id}, nil
	}
	r, err := s.Records.Holder(ctx, id)
	if errors.Is(err, fault.TenantNotFound) {
		return &record{Tenant: id}, nil
	}
	if err != nil || r.Change == nil {
		return r, err
	}
	if err := s.settleIfStalled(ctx, r); err != nil {
		return nil, err
	}
	return nil, fault.Busy
}

func (s *server) replaceState(ctx context.Context, current *record, state directory.State) (*record, error) {
	isNewHost := func(host string) bool { return !slices.Contains(current.Hosts, host) }
	change := &directory.Change{Attempt: store.NewID(), Claims: lists.Where(state.Hosts, isNewHost)}
	// 1. A host that is plainly taken is refused with no write.
	if err := s.checkFree(ctx, current, change.Claims); err != nil {
		return nil, err
	}
	// 2. The mark claims the hosts.
	change.Mark = saga.Begin(ctx, changeSaga)
	marked, err := s.mark(ctx, current, change)
	if err != nil {
		return nil, err
	}
	// 3. If no other record has them, the state is replaced, unless recovery has undone the claim.
	refusal := s.awaitFree(ctx, marked)
	if refusal != nil {
		saga.Compensated(ctx, changeSaga)
		if err := s.settle(ctx, marked); err != nil {
			return nil, err
		}
		return nil, refusal
	}
	made, err := s.commit(ctx, marked, state)
	if err != nil {
		return nil, err
	}
	// 4. The replicas are told, and the mark goes.
	return made, s.settle(ctx, made)
}

func (s *server) mark(ctx context.Context, current *record, change *directory.Change) (*record, error) {
	if current.ID == 0 {
		r, _, err := s.Records.Create(ctx, store.Creation{}, func() (*record, error) {
			return &record{Tenant: current.Tenant, Change: change}, nil
		})
		return r, err
	}
	return busyIfGone(s.Records.Amend(ctx, current, func(r *record) error {
		if r.Change != nil || r.Revision != current.Revision {
			return fault.Busy
		}
		r.Change = change
		return nil
	}))
}

func (s *server) commit(ctx context.Context, marked *record, state directory.State) (*record, error) {
	return busyIfGone(s.Records.Amend(ctx, marked, func(r *record) error {
		if !holds(r, marked.Change) {
			return fault.Busy
		}
		r.Change.Noted = state.Revision - r.Revision
		r.State = state
		r.ExpiryDue = time.Now().UTC().Add(soonestExpiry)
		r.Change.IsMade = true
		return nil
	}))
}

func busyIfGone(r *record, err error) (*record, error) {
	if errors.Is(err, fault.TenantNotFound) {
		return nil, fault.Busy
	}
	return r, err
}

func holds(r *record, change *directory.Change) bool {
	return r.Change != nil && r.Change.Attempt == change.Attempt
}

// settle ends a record's saga: it announces a change that has been made, and undoes any other.
func (s *server) settle(ctx context.Context, r *record) error {
	change := r.Change
	if !change.IsMade {
		now, err := s.unmark(ctx, r, func(r *record) bool { return holds(r, change) && !r.Change.IsMade })
		if err != nil || !holds(now, change) {
			return err
		}
		r = now
	}
	// Whoever ends the saga logs it, so a crash can repeat a line and cannot lose one.
	for _, made := range r.History[max(0, len(r.History)-r.Change.Noted):] {
		slog.InfoContext(ctx, "a tenant has been changed",
			"id", r.Tenant, "action", made.Action, "author", made.Author, "keys", made.Keys)
	}
	if err := s.Announce(ctx); err != nil {
		return err
	}
	if s.directory != nil {
		s.directory.Refresh(ctx)
	}
	_, err := s.unmark(ctx, r, func(r *record) bool { return holds(r, change) })
	return err
}

func (s *server) unmark(ctx context.Context, r *record, when func(*record) bool) (*record, error) {
	r, err := s.Records.Amend(ctx, r, func(r *record) error {
		if !when(r) {
			return nil
		}
		r.Change = nil
		if r.Erasure != nil {
			r.Erasure.Announced = time.Now().UTC()
		}
		if !r.Exists() {
			r.Delete()
		}
		return nil
	})
	if errors.Is(err, fault.TenantNotFound) {
		return &record{}, nil
	}
	return r, err
}

func (s *server) settleIfStalled(ctx context.Context, r *record) error {
	return r.Change.FinishIfStalled(ctx, func(ctx context.Context) error { return s.settle(ctx, r) })
}

// checkFree returns fault.Busy while another record claims one of the hosts.
func (s *server) checkFree(ctx context.Context, r *record, hosts []string) error {
	claimants, err := s.claimants(ctx, r, hosts)
	if err == nil && len(claimants) > 0 {
		return fault.Busy
	}
	return err
}

// awaitFree lets one of the records that race wait for the others, which give way with fault.Busy.
func (s *server) awaitFree(ctx context.Context, r *record) error {
	givesWay := false
	err := saga.Retry(ctx, func(ctx context.Context) error {
		claimants, err := s.claimants(ctx, r, r.Change.Claims)
		givesWay = slices.ContainsFunc(claimants, func(other *record) bool { return other.ID < r.ID })
		if err == nil && len(claimants) > 0 && !givesWay {
			return fault.Busy
		}
		return err
	})
	if err == nil && givesWay {
		return fault.Busy
	}
	return err
}

// claimants returns the other records that claim one of some hosts, or fault.HostTaken if one has it.
func (s *server) claimants(ctx context.Context, r *record, hosts []string) (claimants []*record, err error) {
	ids, err := s.IDsWith(ctx, lists.Map(hosts, directory.HostTag))
	if err != nil {
		return nil, err
	}
	others, err := s.Records.GetMany(ctx, slices.DeleteFunc(ids, func(id store.ID) bool { return id == r.ID }))
	if err != nil {
		return nil, err
	}
	isWanted := func(host string) bool { return slices.Contains(hosts, host) }
	for _, other := range others {
		if i := slices.IndexFunc(other.Hosts, isWanted); i >= 0 {
			return nil, hostTaken(other.Hosts[i], other.Tenant)
		}
		if other.Change == nil || !slices.ContainsFunc(other.Change.Claims, isWanted) {
			continue
		}
		if err := s.settleIfStalled(ctx, other); err != nil {
			return nil, err
		}
		claimants = append(claimants, other)
	}
	return claimants, nil
}

func hostTaken(host, holder string) error {
	if holder == tenant.OperatorID {
		return fault.HostTaken.At("hosts", host+" is the operator's host")
	}
	return fault.HostTaken.At("hosts", host+" is a host of the tenant "+holder)
}
