package owners

import (
	"cmp"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// owner is the stored document.
type owner struct {
	store.Meta `json:"-"`
	api.Person

	// While the mark is set, no boat can be transferred to the owner or claimed by them.
	Deleting *saga.Mark `json:"leaving,omitzero"`
}

func (o *owner) Index() store.Index {
	index := store.Index{Unique: o.Sub}
	if o.Deleting != nil {
		index.Tags = []string{saga.PendingTag}
	}
	return index
}

func (o *owner) Marks() []*saga.Mark { return []*saga.Mark{o.Deleting} }

func (o *owner) ref() api.OwnerRef { return api.OwnerRef{ID: o.ID, Sub: o.Sub} }

// withClaims returns the owner with what a token says. An access token often has
// no names, so a claim that is absent erases nothing.
func (o *owner) withClaims(p api.Person) api.Person {
	return api.Person{
		Sub:       o.Sub,
		Nickname:  cmp.Or(p.Nickname, o.Nickname),
		Email:     cmp.Or(p.Email, o.Email),
		FirstName: cmp.Or(p.FirstName, o.FirstName),
		LastName:  cmp.Or(p.LastName, o.LastName),
	}
}

// Validate checks an owner that is imported.
func (o *owner) Validate() error {
	if o.Sub == "" {
		return errors.New("an owner needs a sub")
	}
	return nil
}

// Concede declines to give up the sub, so the later of two records that have one sub is dropped.
func (o *owner) Concede() bool { return false }
