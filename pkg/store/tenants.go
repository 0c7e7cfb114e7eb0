package store

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Tenants returns those among the given that have a document with the tag. With
// an error, it still returns those that it found.
func (c *Collection[T]) Tenants(ctx context.Context, among []string, tag string) (found []string, failure error) {
	var unasked []string
	for chunk := range slices.Chunk(among, 1000) {
		some, err := c.tenantsAmong(ctx, chunk, tag)
		if err != nil && len(among) > 1 {
			unasked = append(unasked, chunk...)
			continue
		}
		found = append(found, some...)
		failure = err
	}
	// One shard that is down fails a query for many tenants, but only its own tenants' single queries.
	singles := make([][]string, len(unasked))
	var queries errgroup.Group
	queries.SetLimit(64)
	for i, tenant := range unasked {
		queries.Go(func() (err error) {
			singles[i], err = c.tenantsAmong(ctx, []string{tenant}, tag)
			return err
		})
	}
	failure = cmp.Or(queries.Wait(), failure)
	return append(found, slices.Concat(singles...)...), failure
}

func (c *Collection[T]) tenantsAmong(ctx context.Context, among []string, tag string) ([]string, error) {
	return withTimeout(ctx, c, "tenants", func(ctx context.Context) ([]string, error) { return c.table.Tenants(ctx, among, tag) })
}
