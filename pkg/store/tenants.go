package store

import "context"

// Tenants returns those among the given that have a document with the tag. With
// an error, it still returns those that it found, as on the shards that answer.
func (c *Collection[T]) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	return withTimeout(ctx, c, "tenants", func(ctx context.Context) ([]string, error) { return c.table.Tenants(ctx, among, tag) })
}
