package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	// formatTenant holds a table's marker, which says its format. No tenant can have this id.
	formatTenant = "_format"
	// formatWait is how long a start asks for the marker, if its shard may be the one that is down.
	formatWait = 500 * time.Millisecond
)

// formatAt returns the collection's format in a store that has a format.
func (s Spec) formatAt(store int) int {
	if store < s.Format {
		return cmp.Or(s.Previous, s.Format)
	}
	return s.Format
}

// Format returns the format that a query may rely on. It changes while a process runs, so ask once for each query.
func (c *Collection[T]) Format() int { return c.spec.formatAt(c.formats.Stage().Complete) }

// Require returns the error to answer with, unless the store has a format.
func (c *Collection[T]) Require(format int) error { return c.formats.Stage().Require(format) }

func (c *Collection[T]) writtenFormat() int { return c.spec.formatAt(c.formats.Stage().Writes) }

// earlierFormat is the one that the release before reads.
func (c *Collection[T]) earlierFormat() int { return cmp.Or(c.spec.Previous, c.spec.Format) }

func (c *Collection[T]) openFormat(ctx context.Context) error {
	if c.table.OpenedWithShardDown() {
		return c.raiseMarkerIfReachable(ctx)
	}
	if err := c.raiseMarker(ctx); err != nil || c.noSetup {
		return err
	}
	c.migrateBriefly(ctx)
	return ctx.Err()
}

// raiseMarkerIfReachable can do without the marker, because each record has its own format, which every read checks.
func (c *Collection[T]) raiseMarkerIfReachable(ctx context.Context) error {
	brief, cancel := context.WithTimeout(ctx, formatWait)
	defer cancel()
	if err := c.raiseMarker(brief); errors.Is(err, ErrNewerFormat) {
		return err
	}
	return ctx.Err()
}

// raiseMarker stores the format that is written, so that older programs refuse the table.
func (c *Collection[T]) raiseMarker(ctx context.Context) error {
	return c.changeMarker(ctx, func(stored int) int {
		if c.noSetup {
			return stored
		}
		return max(stored, c.writtenFormat())
	})
}

// changeMarker refuses a table of a newer format. A table with no marker has the format zero.
func (c *Collection[T]) changeMarker(ctx context.Context, change func(stored int) int) error {
	markers := c.table.Of(formatTenant)
	for {
		found, err := markers.Get(ctx, []ID{1})
		if err != nil {
			return err
		}
		var stored Record
		if len(found) > 0 {
			stored = found[0]
		}
		next := Record{Cursor: Cursor{ID: 1}, Format: change(stored.Format)}.following(stored)
		if err := c.checkFormat(stored); err != nil || next.Format == stored.Format {
			return err
		}
		if len(found) > 0 {
			_, err = markers.Replace(ctx, []Record{next})
		} else {
			err = markers.Insert(ctx, []Record{next})
		}
		// Another process may have come first, which the next read shows.
		if err != nil && !errors.Is(err, ErrDuplicate) {
			return err
		}
	}
}

func (c *Collection[T]) checkFormat(r Record) error {
	if r.Format > c.spec.Format {
		return fmt.Errorf("%w (found format %d, expected %d)", ErrNewerFormat, r.Format, c.spec.Format)
	}
	return nil
}
