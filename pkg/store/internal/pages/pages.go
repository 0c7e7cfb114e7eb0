// Package pages lets concurrent reads of the same page share a command, for both drivers.
package pages

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
)

// page names a page. Many clients of a tenant ask for the same one: the first of its loads, or of its public boats.
type page struct {
	tenant string
	store.Query
}

// Read returns the records of one tenant's page.
type Read func(context.Context, store.Query) ([]store.Record, error)

// Shared is the pages of one table. The zero value is ready.
type Shared struct {
	reads batch.Reads[page, []store.Record]
}

// Do returns what read does, in a list that is the caller's own.
func (s *Shared) Do(ctx context.Context, tenant string, q store.Query, read Read) ([]store.Record, error) {
	shared, err := s.reads.Do(ctx, page{tenant, q}, func(ctx context.Context) ([]store.Record, error) { return read(ctx, q) })
	return slices.Clone(shared), err
}
