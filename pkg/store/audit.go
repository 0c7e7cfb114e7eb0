package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/marina-freight/marina/pkg/fault"
)

// Finding is something wrong with how a collection is stored.
type Finding struct {
	Problem string
	// Remedy says, in the past tense, what Repair does.
	Remedy string
	Repair func(context.Context) error
}

var errMendByHand = errors.New("correct it in the database, or remove it there")

// Audit reports the tenant's documents that cannot be read or that hold one
// key, and the indexes that are missing. It changes nothing.
func (c *Collection[T]) Audit(ctx context.Context, report func(Finding)) error {
	if err := c.auditDocuments(ctx, report); err != nil {
		return err
	}
	// The indexes come last, as a unique one cannot be made until the keys are mended.
	missing, err := c.table.MissingIndexes(ctx)
	for _, index := range missing {
		problem := fmt.Sprintf("%s: the index %s is missing", c.spec.Name, index)
		report(Finding{Problem: problem, Remedy: "made it", Repair: c.table.CreateIndexes})
	}
	return err
}

func (c *Collection[T]) auditDocuments(ctx context.Context, report func(Finding)) error {
	holders := map[string]ID{}
	for r, err := range c.scan(ctx, All) {
		if err != nil {
			return err
		}
		_, err := c.decode(r)
		switch {
		case errors.Is(err, fault.Unreadable):
			report(Finding{Problem: err.Error(), Repair: func(context.Context) error { return errMendByHand }})
		case err != nil:
			return err
		case r.Unique == "":
		case holders[r.Unique] == 0:
			holders[r.Unique] = r.ID
		default:
			if err := c.auditKey(ctx, r, holders[r.Unique], report); err != nil {
				return err
			}
		}
	}
	return nil
}

// auditKey reports the second holder of a key, unless the key has only changed hands during the audit.
func (c *Collection[T]) auditKey(ctx context.Context, second Record, first ID, report func(Finding)) error {
	both, err := c.records(ctx, []ID{first, second.ID})
	if err != nil || len(both) < 2 || both[0].Unique != second.Unique || both[1].Unique != second.Unique {
		return err
	}
	report(Finding{
		Problem: fmt.Sprintf("%s %d: it holds the key %q, as %d does", c.spec.Name, second.ID, second.Unique, first),
		Remedy:  "left the key to the earlier one",
		Repair:  func(ctx context.Context) error { return c.giveUpKey(ctx, second) },
	})
	return nil
}

// giveUpKey treats the second holder of a key as an export does.
func (c *Collection[T]) giveUpKey(ctx context.Context, r Record) error {
	kept := false
	_, err := c.Update(ctx, r.ID, func(doc T) error {
		holder, ok := Document(doc).(keyHolder)
		if !ok {
			return errMendByHand
		}
		kept = holder.Concede()
		return nil
	})
	if err != nil || kept {
		return err
	}
	_, err = forTenant(ctx, c, "remove", func(ctx context.Context, p partition) (struct{}, error) {
		return struct{}{}, p.Remove(ctx, r)
	})
	return err
}
