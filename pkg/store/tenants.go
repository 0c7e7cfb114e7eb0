package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/driver"
)

// Tenants returns those among the given that have a document with the tag. With
// an error, it still returns those that it found, as on the shards that answer.
func (c *Collection[T]) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	return withTimeout(ctx, c, "tenants", func(ctx context.Context) ([]string, error) { return c.table.Tenants(ctx, among, tag) })
}

// ServedWith is Tenants for those of the file, and for all that have been added by API.
func (c *Collection[T]) ServedWith(ctx context.Context, ofFile []string, tag string) ([]string, error) {
	if c.directory == nil {
		return c.Tenants(ctx, ofFile, tag)
	}
	found, findErr := withTimeout(ctx, c, "tenants", func(ctx context.Context) ([]string, error) {
		return c.table.TenantsWith(ctx, tag)
	})
	added, err := c.directory.Served(ctx, found)
	return slices.Concat(driver.Among(ofFile, found), added), cmp.Or(findErr, err)
}

// checkWrite keeps work that is still in progress from leaving records of a tenant that is being erased.
func (c *Collection[T]) checkWrite(ctx context.Context) error {
	if c.directory == nil {
		return nil
	}
	if err := c.directory.CheckWrite(ctx); err != nil {
		// With no code, since a saga may have made other writes and must not take this for a refusal.
		return fmt.Errorf("%s is not written: %s", c.spec.Name, err.Error())
	}
	return nil
}
