package owners

import (
	"slices"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/saga"
)

func TestAClaimThatATokenLacksErasesNothing(t *testing.T) {
	o := &owner{Person: api.Person{
		Sub: "me", Nickname: "captain", Email: "old@example.com", FirstName: "First", LastName: "Last",
	}}
	want := o.Person
	want.Email = "new@example.com"
	if got := o.withClaims(api.Person{Sub: "me", Email: "new@example.com"}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnOwnerWhoIsBeingDeletedIsPendingAndStillHoldsTheSub(t *testing.T) {
	o := &owner{Person: api.Person{Sub: "me"}}
	if index := o.Index(); index.Unique != "me" || len(index.Tags) > 0 {
		t.Errorf("at rest, the index is %v", index)
	}
	o.Deleting = &saga.Mark{Saga: "delete-owner"}
	if index := o.Index(); index.Unique != "me" || !slices.Equal(index.Tags, []string{saga.PendingTag}) {
		t.Errorf("while deleting, the index is %v", index)
	}
}

func TestAnImportedOwnerNeedsASub(t *testing.T) {
	for sub, valid := range map[string]bool{"me": true, "": false} {
		if err := (&owner{Person: api.Person{Sub: sub}}).Validate(); (err == nil) != valid {
			t.Errorf("the sub %q gave %v", sub, err)
		}
	}
}
