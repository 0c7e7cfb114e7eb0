package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

// Creation holds the conditions of a Create. The zero value sets none.
type Creation struct {
	// Key, unless empty, makes a repeat return the first document. Content
	// stands for what was asked, which a repeat must not change.
	Key, Content string
	// Quota, unless zero, is the most documents that the tenant may have.
	Quota int
}

// id returns the nth ID to try. With a key the IDs follow from it, so repeats
// meet at one record and the insert alone decides which is first.
func (c Creation) id(tenant string, n int) ID {
	if c.Key == "" {
		return NewID()
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d", tenant, c.Key, n))
	return idFrom(sum[:])
}

func (c Creation) receipt() string {
	if c.Key == "" {
		return ""
	}
	key := sha256.Sum256([]byte(c.Key))
	content := sha256.Sum256([]byte(c.Content))
	return hex.EncodeToString(key[:12]) + "." + hex.EncodeToString(content[:12])
}

// sameKey reports whether r was created with the same key.
func (c Creation) sameKey(r Record) bool {
	key, _, _ := strings.Cut(c.receipt(), ".")
	return key != "" && strings.HasPrefix(r.Receipt, key)
}

// Create stores the document that build returns under an unused ID. For a
// repeated key it returns the first document instead, and fresh is false.
func (c *Collection[T]) Create(ctx context.Context, conditions Creation, build func() (T, error)) (doc T, fresh bool, err error) {
	tenant := scope.From(ctx).Tenant
	for n := 0; ; n++ {
		id := conditions.id(tenant, n)
		doc, insertErr := c.buildAndInsert(ctx, id, conditions, build)
		if insertErr == nil {
			return doc, true, nil
		}
		if fault.Unknown(insertErr) {
			return doc, false, insertErr
		}
		// A refusal stands only if the ID proves to be free. Otherwise its cause
		// may be a collision, or a repeat of this request that got there first.
		found, err := c.records(ctx, []ID{id})
		switch {
		case err != nil:
			return doc, false, err
		case len(found) == 0:
			return doc, false, c.nameDuplicate(insertErr)
		case conditions.sameKey(found[0]):
			doc, err = c.replay(found[0], conditions)
			return doc, false, err
		}
	}
}

func (c *Collection[T]) buildAndInsert(ctx context.Context, id ID, conditions Creation, build func() (T, error)) (T, error) {
	doc, err := build()
	if err != nil {
		return doc, err
	}
	*doc.meta() = Meta{Cursor: Cursor{ID: id}, Receipt: conditions.receipt()}
	return doc, c.insertWithinQuota(ctx, doc, conditions.Quota)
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

// Insert stores a document under the ID that it has, or returns ErrDuplicate.
func (c *Collection[T]) Insert(ctx context.Context, doc T) error {
	m := doc.meta()
	m.Created = time.Now().UnixMicro()
	r, err := encode(doc)
	if err != nil {
		return err
	}
	m.stored = r
	return c.insert(ctx, []Record{r})
}

func (c *Collection[T]) insert(ctx context.Context, records []Record) error {
	_, err := forTenant(ctx, c, "insert", func(ctx context.Context, p Partition) (struct{}, error) {
		return struct{}{}, p.Insert(ctx, records)
	})
	return err
}

// nameDuplicate turns ErrDuplicate into the collection's own error for a taken key.
func (c *Collection[T]) nameDuplicate(err error) error {
	if errors.Is(err, ErrDuplicate) {
		return c.spec.Taken
	}
	return err
}
