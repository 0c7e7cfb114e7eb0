// Package upgrade moves a store to this program's format, or back to that of the release before.
// Either runs beside the services, can be cut off anywhere, and can be run again.
package upgrade

import (
	"context"
	"errors"
	"fmt"

	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// Collection is the name of the collection, which has one record. Every process reads it.
const Collection = "upgrades"

const (
	// recordTenant is an id that no tenant can have.
	recordTenant            = "_store"
	recordID     store.ID   = 1
	noRecord     fault.Code = "no_stage"
)

type record struct {
	store.Meta `json:"-"`
	formats.Stage
	// Begun is the flag of a command that has not come to its end. Run tells that from any later one.
	Begun string   `json:"begun,omitempty"`
	Run   store.ID `json:"run,omitzero"`
}

func (*record) Index() store.Index { return store.Index{} }

// Store is the formats of a store.
type Store struct {
	*formats.Follower
	records *store.Collection[*record]
}

// Open must come before any other collection is opened, by which it knows a store that is not new.
func Open(ctx context.Context, db store.DB) (*Store, error) {
	records, err := store.Open[*record](ctx, db, store.Spec{Name: Collection, Missing: noRecord})
	if err != nil {
		return nil, err
	}
	s := &Store{records: records}
	s.Follower = formats.Follow(func(ctx context.Context) (formats.Stage, error) {
		r, err := s.read(ctx)
		return r.Stage, err
	})
	own, isOwn := db.Driver.(contract.Database)
	if !isOwn {
		return nil, fmt.Errorf("%T is not one of Marina's drivers", db.Driver)
	}
	if own.Tables()[Collection].OpenedWithShardDown() {
		return s, s.refuseNewer()
	}
	if !db.AsFound {
		if err := s.beginIfNew(ctx, own); err != nil {
			return nil, err
		}
	}
	if err := s.Refresh(ctx); err != nil {
		return nil, err
	}
	return s, s.refuseNewer()
}

func (s *Store) refuseNewer() error {
	if writes := s.Stage().Writes; writes > formats.Latest {
		return fmt.Errorf("%w (found format %d, expected %d)", store.ErrNewerFormat, writes, formats.Latest)
	}
	return nil
}

// beginIfNew gives an empty store the latest format. Of processes that start
// together, none opens another collection until the record is there.
func (s *Store) beginIfNew(ctx context.Context, db contract.Database) error {
	r, err := s.read(ctx)
	if err != nil || r.ID != 0 {
		return err
	}
	used, err := db.IsUsedBeyond(ctx, Collection)
	if err != nil || used {
		return err
	}
	return s.insertUnlessThere(ctx, formats.At(formats.Latest))
}

func (s *Store) insertUnlessThere(ctx context.Context, stage formats.Stage) error {
	r := &record{Stage: stage}
	r.ID = recordID
	if err := s.records.Insert(scope.WithTenant(ctx, recordTenant), r); !errors.Is(err, store.ErrDuplicate) {
		return err
	}
	return nil
}

// read takes a store of any earlier release for one of the release before, as the services migrate it to that.
func (s *Store) read(ctx context.Context) (record, error) {
	r, err := s.records.Get(scope.WithTenant(ctx, recordTenant), recordID)
	if errors.Is(err, noRecord) {
		return record{Stage: formats.At(formats.Previous)}, nil
	}
	if err != nil {
		return record{}, err
	}
	r.Complete = max(r.Complete, formats.Previous)
	r.Writes = max(r.Writes, r.Complete)
	r.Reached = max(r.Reached, r.Writes)
	return *r, nil
}

// update changes the record, and has this process go by it at once.
func (s *Store) update(ctx context.Context, change func(*record) error) error {
	if _, err := s.records.Update(scope.WithTenant(ctx, recordTenant), recordID, change); err != nil {
		return err
	}
	return s.Refresh(ctx)
}
