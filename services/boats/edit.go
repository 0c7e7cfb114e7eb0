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

// bequeath passes a name that was given up to a namesake, if there is one, so
// that the name stays taken. The change that freed it stands even if this fails.
func (s *server) bequeath(ctx context.Context, name string) {
	heirs, err := s.boats.Find(ctx, store.Query{Tag: namesakeTag(name), Limit: 1})
	if len(heirs) > 0 {
		_, err = s.boats.Amend(ctx, heirs[0], func(b *boat) error {
			b.Namesake = b.Namesake && fold(b.Name) != fold(name)
			return nil
		})
	}
	if fault.Unknown(err) {
		slog.WarnContext(ctx, "a shared boat name was not passed on", "error", err)
	}
}
