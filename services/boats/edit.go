package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/words"
)

// editRequest is a change to a boat that has been asked for.
type editRequest struct {
	api.BoatInput
	id         store.ID
	actor      api.Actor
	uniqueName bool
	// precondition checks the request's conditions against the stored boat.
	precondition func(*boat) error
}

// ownerDiffers says that an edit is a transfer. No client sees it.
const ownerDiffers fault.Code = "owner_differs"

// edit changes a boat's attributes, and transfers it if they name another owner.
func (s *server) edit(ctx context.Context, e editRequest) (b *boat, err error) {
	// Only a dispatcher can name the present owner without naming themselves.
	if e.Owner == nil || *e.Owner == e.actor.Sub || e.actor.Unrestricted {
		b, err = s.storeEdit(ctx, e, nil)
		if !errors.Is(err, ownerDiffers) {
			return b, err
		}
	}
	err = saga.Run(ctx, "transfer", func(ctx context.Context) (err error) {
		b, err = s.transfer(ctx, e)
		return err
	})
	return b, err
}

func (s *server) transfer(ctx context.Context, e editRequest) (*boat, error) {
	newOwner, err := api.FindOwner.Do(ctx, s.peers, *e.Owner)
	if errors.Is(err, fault.OwnerNotFound) {
		return nil, fault.InvalidAttribute.At("owner", "must be the sub of a registered owner")
	}
	if err != nil {
		return nil, err
	}
	b, err := s.storeEdit(ctx, e, &newOwner)
	if err != nil {
		return nil, err
	}
	_, err = s.roster.Confirm(ctx, newOwner)
	return b, err
}

// storeEdit is the one write of an edit. The boat holds a new name if that is
// free, and otherwise shares it, unless the profile wants names unique.
func (s *server) storeEdit(ctx context.Context, e editRequest, newOwner *api.OwnerRef) (*boat, error) {
	var formerName string
	try := func(sharesName bool) (*boat, error) {
		return s.boats.Update(ctx, e.id, s.recorded(ctx, func(b *boat) error {
			if err := b.allow(e.actor); err != nil {
				return err
			}
			if err := e.precondition(b); err != nil {
				return err
			}
			if newOwner == nil && e.Owner != nil && *e.Owner != b.Owner.Sub {
				return ownerDiffers
			}
			if newOwner != nil {
				b.OwnerFence.End(b.OwnerFence.Epoch)
				b.Owner = *newOwner
			}
			formerName = b.Name
			if e.Name != nil && words.FoldCase(*e.Name) != words.FoldCase(formerName) {
				b.SharesName = sharesName
			}
			return b.apply(e.BoatInput)
		}))
	}
	b, err := try(false)
	if errors.Is(err, fault.NameTaken) && !e.uniqueName {
		b, err = try(true)
	}
	if err != nil {
		return nil, err
	}
	if words.FoldCase(b.Name) != words.FoldCase(formerName) {
		s.passNamesOn(ctx, formerName)
	}
	return b, nil
}
