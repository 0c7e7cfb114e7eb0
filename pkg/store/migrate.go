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

// This file brings up the documents that are below the store's format: those of
// an early release, those restored from a dump, and those of a replica that was late.

const (
	// migrateAtStart is how long a start migrates before it leaves the rest to the background.
	migrateAtStart = 2 * time.Second
	migrateBatch   = 200
)

var errLater = errors.New("the rest is left for later")

func (c *Collection[T]) migrateBriefly(ctx context.Context) {
	until := time.Now().Add(migrateAtStart)
	if earlier := c.earlierFormat(); earlier > Format && earlier < c.Format() {
		// This makes the index that a replica asks if it starts while a shard is down.
		_ = c.table.EachOutdated(ctx, earlier, 1, func(string, []ID) error { return errLater })
	}
	err := c.migrateWhile(ctx, c.Format(), func() bool { return time.Now().Before(until) })
	// Whatever has stopped it, the background goes on with it, and reports what holds it up.
	if err != nil {
		slog.InfoContext(ctx, "documents are being migrated, and searches wait for that", "collection", c.spec.Name)
	}
}

// Migrate writes again each document of any tenant that is below the store's format. It keeps
// no record of its progress, so it can be cut off anywhere, and replicas can run it together.
func (c *Collection[T]) Migrate(ctx context.Context) error {
	return c.migrateWhile(ctx, c.Format(), func() bool { return true })
}

func (c *Collection[T]) migrateWhile(ctx context.Context, format int, goOn func() bool) error {
	if format == Format {
		c.markMigrated()
		return nil
	}
	err := c.table.EachOutdated(ctx, format, migrateBatch, func(tenant string, ids []ID) error {
		if tenant == decoyTenant {
			return nil
		}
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
	format := c.Format()
	outdated := slices.ContainsFunc(docs, func(doc T) bool { return doc.meta().stored.Format < format })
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

// isMigrated reports whether the documents of the tenant in ctx are known to have the store's format.
// While a shard is down, that cannot be known of all tenants.
func (c *Collection[T]) isMigrated(ctx context.Context) bool {
	select {
	case <-c.migrated:
		return true
	default:
	}
	format := c.Format()
	if c.table.OpenedWithShardDown() {
		// A replica that cannot read the store's format writes this one, and nothing is migrated until the shard is back.
		format = c.earlierFormat()
	}
	outdated, err := forTenant(ctx, c, "outdated", func(ctx context.Context, p partition) (bool, error) {
		return p.HasOutdated(ctx, format)
	})
	return err == nil && !outdated
}
