package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
)

const (
	// formatTenant holds the one record that says which format a table has. No tenant can have this id.
	formatTenant = "_format"
	// migrateAtStart is how long a start migrates before it leaves the rest to the background.
	migrateAtStart = 2 * time.Second
	migrateBatch   = 200
	// formatWait is how long a start asks for the format, if its shard may be the one that is down.
	formatWait = 500 * time.Millisecond
)

var errLater = errors.New("the rest is left for later")

func (c *Collection[T]) openFormat(ctx context.Context) error {
	if c.table.OpenedWithShardDown() {
		return c.recordFormatIfReachable(ctx)
	}
	if err := c.recordFormat(ctx); err != nil || c.noSetup {
		return err
	}
	until := time.Now().Add(migrateAtStart)
	err := c.migrateWhile(ctx, func() bool { return time.Now().Before(until) })
	// Whatever has stopped it, the background goes on with it, and reports what holds it up.
	if err != nil {
		slog.InfoContext(ctx, "documents are being migrated, and searches wait for that", "collection", c.spec.Name)
	}
	return ctx.Err()
}

// recordFormatIfReachable can do without the table's format, because each record has its own, which every read checks.
func (c *Collection[T]) recordFormatIfReachable(ctx context.Context) error {
	brief, cancel := context.WithTimeout(ctx, formatWait)
	defer cancel()
	if err := c.recordFormat(brief); errors.Is(err, ErrNewerFormat) {
		return err
	}
	return ctx.Err()
}

// recordFormat refuses a table of a newer format. It stores the Spec's, so that older programs do the same.
func (c *Collection[T]) recordFormat(ctx context.Context) error {
	formats := c.table.Of(formatTenant)
	found, err := formats.Get(ctx, []ID{1})
	if err != nil {
		return err
	}
	next := Record{Cursor: Cursor{ID: 1}, Version: 1, Format: c.spec.Format}
	switch {
	case len(found) > 0 && found[0].Format >= c.spec.Format:
		return c.checkFormat(found[0])
	case c.noSetup:
		return nil
	case len(found) > 0:
		_, err = formats.Replace(ctx, []Record{next.following(found[0])})
	default:
		err = formats.Insert(ctx, []Record{next})
	}
	if errors.Is(err, ErrDuplicate) {
		return c.recordFormat(ctx) // Another replica has just stored it.
	}
	return err
}

func (c *Collection[T]) checkFormat(r Record) error {
	if r.Format > c.spec.Format {
		return fmt.Errorf("%w (found format %d, expected %d)", ErrNewerFormat, r.Format, c.spec.Format)
	}
	return nil
}

// Migrate writes again, in the Spec's format, each document of any tenant that has an earlier one. It
// keeps no record of its progress, so it can be cut off anywhere, and replicas can run it together.
func (c *Collection[T]) Migrate(ctx context.Context) error {
	return c.migrateWhile(ctx, func() bool { return true })
}

func (c *Collection[T]) migrateWhile(ctx context.Context, goOn func() bool) error {
	if c.spec.Format == Format {
		c.markMigrated()
		return nil
	}
	err := c.table.EachOutdated(ctx, c.spec.Format, migrateBatch, func(tenant string, ids []ID) error {
		if !goOn() {
			return errLater
		}
		_, err := c.UpdateMany(scope.WithTenant(ctx, tenant), ids, func(T) {})
		return err
	})
	if err != nil {
		return fmt.Errorf("migrating %s: %w", c.spec.Name, err)
	}
	c.markMigrated()
	return nil
}

// GetMigrated is GetMany that first migrates the documents, so that no older program can change them afterwards.
func (c *Collection[T]) GetMigrated(ctx context.Context, ids []ID) ([]T, error) {
	docs, err := c.GetMany(ctx, ids)
	outdated := slices.ContainsFunc(docs, func(doc T) bool { return doc.meta().stored.Format < c.spec.Format })
	if !outdated || c.noSetup {
		return docs, err
	}
	return c.UpdateMany(ctx, ids, func(T) {})
}

// AwaitMigration waits a while for the tags that only migrated documents have.
func (c *Collection[T]) AwaitMigration(ctx context.Context) error {
	if c.isMigrated(ctx) {
		return nil
	}
	select {
	case <-c.migrated:
		return nil
	case <-ctx.Done():
	case <-time.After(time.Second):
	}
	return fmt.Errorf("%s cannot be searched until it has been migrated", c.spec.Name)
}

// isMigrated reports whether the documents of the tenant in ctx are known to have the Spec's format.
// While a shard is down, that cannot be known of all tenants.
func (c *Collection[T]) isMigrated(ctx context.Context) bool {
	select {
	case <-c.migrated:
		return true
	default:
	}
	outdated, err := forTenant(ctx, c, "outdated", func(ctx context.Context, p partition) (bool, error) {
		return p.HasOutdated(ctx, c.spec.Format)
	})
	return err == nil && !outdated
}
