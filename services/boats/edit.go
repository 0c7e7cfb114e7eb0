package boats

import (
	"context"
	"errors"
	"log/slog"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// edit changes a boat's attributes, and transfers it if they name another owner.
func (s *server) edit(ctx context.Context, id store.ID, actor api.Actor, in api.BoatInput, uniqueName bool, unchanged func(*boat) error) (b *boat, err error) {
	check := func(b *boat) error {
		if err := b.allow(actor); err != nil {
			return err
		}
		return unchanged(b)
	}
	if in.Owner == nil || *in.Owner == actor.Sub {
		return s.rewrite(ctx, id, in, uniqueName, check)
	}
	err = saga.Run(ctx, "transfer", func(ctx context.Context) error {
		heir, err := api.FindOwner.Do(ctx, s.peers, *in.Owner)
		if errors.Is(err, fault.OwnerNotFound) {
			return fault.InvalidAttribute.At("owner", "must be the sub of a registered owner")
		} else if err != nil {
			return err
		}
		b, err = s.rewrite(ctx, id, in, uniqueName, func(b *boat) error {
			err := check(b)
			b.Deed.End(b.Deed.Epoch)
			b.Owner = heir
			return err
		})
		if err == nil {
			_, err = s.owners.Confirm(ctx, heir)
		}
		return err
	})
	return b, err
}

// rewrite stores an edit. A new name is claimed if it is free; if it is not,
// the boat becomes a namesake, unless the profile wants names unique.
func (s *server) rewrite(ctx context.Context, id store.ID, in api.BoatInput, uniqueName bool, first func(*boat) error) (b *boat, err error) {
	var former string
	for _, namesake := range []bool{false, true} {
		b, err = s.boats.Update(ctx, id, func(b *boat) error {
			former = b.Name
			if err := first(b); err != nil {
				return err
			}
			if in.Name != nil && fold(*in.Name) != fold(former) {
				b.Namesake = namesake
			}
			return b.apply(in)
		})
		if uniqueName || !errors.Is(err, fault.NameTaken) {
			break
		}
	}
	if err == nil && fold(former) != fold(b.Name) {
		s.bequeath(ctx, former)
	}
	return b, err
}

// bequeath passes names that were given up to namesakes, if there are any, so
// that the names stay taken. The change that freed them stands even if this fails.
func (s *server) bequeath(ctx context.Context, names ...string) {
	tags := make([]string, len(names))
	for i, name := range names {
		tags[i] = namesakeTag(name)
	}
	heirs, failure := s.boats.Groups(ctx, tags, 1)
	for tag, ids := range heirs {
		_, err := s.boats.Update(ctx, ids[0], func(b *boat) error {
			b.Namesake = b.Namesake && namesakeTag(b.Name) != tag
			return nil
		})
		if fault.Unknown(err) {
			failure = err
		}
	}
	if failure != nil {
		slog.WarnContext(ctx, "a shared boat name was not passed on", "error", failure)
	}
}
