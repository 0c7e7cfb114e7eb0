package loads

import (
	"fmt"
	"hash/maphash"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/manifest"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file says when a row and a load are the same cargo.

// rule says what a row and a load must have in common, besides the reference and the customer.
type rule struct {
	item, amounts bool
	// particulars are the places, the due date and the details. They only choose among loads that a rule without them finds.
	particulars bool
	// asImported takes the item and the amounts that an edited load had from its file.
	asImported bool
	// anyCustomer lets a row or a load that has none fit any.
	anyCustomer bool
}

// rules are tried in their order.
var rules = append([]rule{{asImported: true}}, lists.FlatMap([]rule{
	{item: true, amounts: true, particulars: true}, {item: true, particulars: true}, {item: true, amounts: true}, {item: true},
	{amounts: true, particulars: true}, {amounts: true},
}, func(r rule) []rule {
	loose := r
	loose.anyCustomer = true
	return []rule{r, loose}
})...)

func (r rule) isExact() bool { return r.item && r.amounts && r.particulars }

// admits is false where equal amounts are all that would let a row take the place of cargo that has left.
func (r rule) admits(l *load) bool {
	if r.asImported {
		return l.AsImported != ""
	}
	return r.item || l.isWaiting() || manifest.Identifies(l.Reference)
}

// likeness is the same for a row and a load that a rule matches.
type likeness struct {
	customer, reference, item, particulars string
	size                                   api.Size
}

var likenessSeed = maphash.MakeSeed()

// likenessOf gives a digest, which takes less memory.
func (r rule) likenessOf(file *manifest.Manifest, c api.Cargo, customer string) uint64 {
	like := likeness{customer: customer}
	if manifest.Identifies(c.Reference) {
		like.reference = words.FoldCase(c.Reference)
	}
	if r.item {
		like.item = words.FoldCase(c.Item)
	}
	if r.amounts {
		like.size = c.Size()
	}
	if r.particulars {
		like.particulars = file.Particulars(c)
	}
	return maphash.Comparable(likenessSeed, like)
}

// anyRow is the customer under which every row waits for a load that has none. No name has a control character.
const anyRow = "\x00"

// rowKeys returns the likenesses under which a row waits for its load.
func (r rule) rowKeys(file *manifest.Manifest, c api.Cargo) []uint64 {
	switch {
	case r.asImported:
		return []uint64{maphash.String(likenessSeed, identityOf(c))}
	case r.anyCustomer:
		return []uint64{r.likenessOf(file, c, customerOf(c)), r.likenessOf(file, c, anyRow)}
	}
	return []uint64{r.likenessOf(file, c, customerOf(c))}
}

func (r rule) loadKey(file *manifest.Manifest, l *load) uint64 {
	customer := customerOf(l.Cargo)
	switch {
	case r.asImported:
		return maphash.String(likenessSeed, l.AsImported)
	case r.anyCustomer && customer == "":
		customer = anyRow
	case r.anyCustomer:
		customer = ""
	}
	return r.likenessOf(file, l.Cargo, customer)
}

// customerOf gives "" also for one such as "N/A" or "-".
func customerOf(c api.Cargo) string {
	if !manifest.Identifies(c.Customer) {
		return ""
	}
	return words.Spellings(c.Customer)[0]
}

// identityOf is stored, so it must not change.
func identityOf(c api.Cargo) string {
	size := c.Size()
	return digestOf(fmt.Sprintf("%q %q %d %d", c.Reference, c.Item, size.Weight, size.Volume))
}

// noteEdit remembers what an imported load was known by, if a person has changed that. One that a
// replacement has taken over is not known by its row, and sending that file again must not double it.
func (l *load) noteEdit(before api.Cargo) {
	if l.Batch != 0 && l.AsImported == "" && (identityOf(before) != identityOf(l.Cargo) || before.Customer != l.Customer) {
		l.AsImported = identityOf(before)
	}
}
