package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

// An idempotency key leads to a series of IDs, and its document takes the first
// that is free. So repeats meet at one record, and the insert decides which is first.

// lookAhead is how many IDs of a series are read at once. A free one does
// not end the search, since it may have been a tombstone that is now purged.
const lookAhead = 8

// series returns some of the IDs that the key leads to, none of them above most.
func (c Creation) series(tenant string, from int, most ID) []ID {
	ids := make([]ID, lookAhead)
	for i := range ids {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d", tenant, c.Key, from+i))
		ids[i] = idFrom(sum[:], most)
	}
	return ids
}

func (c Creation) receipt() string {
	key := sha256.Sum256([]byte(c.Key))
	content := sha256.Sum256([]byte(c.Content))
	return hex.EncodeToString(key[:12]) + "." + hex.EncodeToString(content[:12])
}

// sameKey reports whether r was created with the same key.
func (c Creation) sameKey(r Record) bool {
	key, _, _ := strings.Cut(c.receipt(), ".")
	return strings.HasPrefix(r.Receipt, key)
}

// keyUse is what the store has for a key.
type keyUse struct {
	// created is the record that the key has created, or nil.
	created *Record
	guarded bool
	// freeID and freeGuardID are the first unused IDs of the two series.
	freeID, freeGuardID ID
}

func (c *Collection[T]) lookUpKey(ctx context.Context, conditions Creation) (use keyUse, err error) {
	tenant := scope.From(ctx).Tenant
	for from := 0; use.freeID == 0 || use.freeGuardID == 0; from += lookAhead {
		short, long := conditions.series(tenant, from, maxNewID), conditions.series(tenant, from, MaxID)
		found, err := c.recordsAndGuards(ctx, slices.Concat(short, long))
		if err != nil {
			return use, err
		}
		for _, r := range found {
			switch {
			case !conditions.sameKey(r):
			case r.isGuard():
				use.guarded = true
			default:
				return keyUse{created: &r}, nil
			}
		}
		if use.freeID == 0 {
			use.freeID = firstFree(short, found)
		}
		if use.freeGuardID == 0 {
			use.freeGuardID = firstFree(long, found)
		}
	}
	return use, nil
}

// firstFree returns zero if each of the IDs has a record.
func firstFree(ids []ID, records []Record) ID {
	for _, id := range ids {
		if !slices.ContainsFunc(records, func(r Record) bool { return r.ID == id }) {
			return id
		}
	}
	return 0
}

// createOnce is Create with a key.
func (c *Collection[T]) createOnce(
	ctx context.Context, conditions Creation, build func() (T, error),
) (doc T, fresh bool, err error) {
	var tried keyUse
	var refusal error
	for {
		use, err := c.lookUpKey(ctx, conditions)
		if err != nil {
			return doc, false, err
		}
		if use.created != nil {
			doc, err = c.replay(*use.created, conditions)
			return doc, false, err
		}
		// A refusal stands only if its cause was not a repeat of this request that got there first.
		if use == tried {
			return doc, false, c.nameDuplicate(refusal)
		}
		doc, refusal = c.insertForKey(ctx, use, conditions, build)
		if refusal == nil || fault.Unknown(refusal) {
			return doc, refusal == nil, refusal
		}
		tried = use
	}
}

// insertForKey stores the key's guard, if it needs one, and then the document.
func (c *Collection[T]) insertForKey(ctx context.Context, use keyUse, conditions Creation, build func() (T, error)) (T, error) {
	doc, err := build()
	if err != nil {
		return doc, err
	}
	*doc.meta() = Meta{Cursor: Cursor{ID: use.freeID}, Receipt: conditions.receipt()}
	return doc, c.insertWithinQuota(ctx, conditions.Quota, func() error {
		if !use.guarded && !c.formats.Stage().IsFinished() {
			if err := c.insert(ctx, []Record{conditions.guard(use.freeGuardID)}); err != nil {
				return err
			}
		}
		return c.Insert(ctx, doc)
	})
}

// replay returns the document that an earlier request with the same key created.
func (c *Collection[T]) replay(r Record, conditions Creation) (doc T, err error) {
	switch {
	case r.Receipt != conditions.receipt():
		return doc, fault.KeyReused
	case r.deleted():
		return doc, fault.KeySpent
	}
	return c.decode(r)
}
