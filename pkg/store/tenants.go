package store

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Tenants returns those among the given that have a document with the tag. With
// an error, it still returns those that it found.
func (c *Collection[T]) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	found, err := c.tenantsAmong(ctx, among, tag)
	if err == nil || len(among) <= 1 {
		return found, err
	}
	// One shard that is down fails a query for many tenants, but only its own tenants' single queries.
	singles := make([][]string, len(among))
	var queries errgroup.Group
	queries.SetLimit(64)
	for i, tenant := range among {
		queries.Go(func() (err error) {
			singles[i], err = c.tenantsAmong(ctx, []string{tenant}, tag)
			return err
		})
	}
	err = queries.Wait()
	return slices.Concat(singles...), err
}

func (c *Collection[T]) tenantsAmong(ctx context.Context, among []string, tag string) ([]string, error) {
	return withTimeout(ctx, c, "tenants", func(ctx context.Context) ([]string, error) { return c.table.Tenants(ctx, among, tag) })
}
