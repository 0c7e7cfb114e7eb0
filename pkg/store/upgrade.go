package store

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/scope"
)

// rewriteBatch is small, so that no request waits long behind one.
const rewriteBatch = 100

// decoyTenant is passed over by the migrations of this program alone.
var decoyTenant = fmt.Sprint("_older_than_", formats.Latest)

// upgrading is a collection as formats.Collection describes it.
type upgrading[T Document] struct{ *Collection[T] }

func (u upgrading[T]) Count(ctx context.Context) (earlier, latest int, err error) {
	counts, err := u.table.CountByFormat(ctx)
	for format, n := range counts {
		if format < u.spec.Format {
			earlier += n
		} else {
			latest += n
		}
	}
	return earlier, latest, err
}

func (u upgrading[T]) Mark(ctx context.Context, storeFormat int) error {
	format := u.spec.formatAt(storeFormat)
	return u.changeMarker(ctx, func(int) int { return format })
}

func (u upgrading[T]) Rewrite(ctx context.Context, next func(written int) error) error {
	tenants, err := u.table.StoredTenants(ctx)
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		if strings.HasPrefix(tenant, "_") {
			continue // It is the store's own.
		}
		if err := u.rewriteTenant(scope.WithTenant(ctx, tenant), next); err != nil {
			return err
		}
	}
	return nil
}

func (u upgrading[T]) rewriteTenant(ctx context.Context, next func(written int) error) error {
	for records, err := range u.batches(ctx, Query{Tag: All, Limit: rewriteBatch}) {
		if err != nil {
			return err
		}
		format := u.writtenFormat()
		others := lists.Where(records, func(r Record) bool { return r.Format != format })
		docs, _, err := u.updateRead(ctx, others, func(T) {})
		if err != nil {
			return err
		}
		if err := next(len(docs)); err != nil {
			return err
		}
	}
	return nil
}

func (u upgrading[T]) MigrateRest(ctx context.Context) error {
	return u.migrateWhile(ctx, u.spec.Format, func() bool { return true })
}

func (u upgrading[T]) LeaveDecoy(ctx context.Context) (take func() (bool, error), err error) {
	// A service that has never run has no table yet.
	if err := u.table.CreateIndexes(ctx); err != nil {
		return nil, err
	}
	decoys, id := u.table.Of(decoyTenant), NewID()
	take = func() (migrated bool, err error) {
		found, err := decoys.Get(ctx, []ID{id})
		if err != nil {
			return false, err
		}
		if len(found) == 0 {
			return false, errors.New("another marina upgrade was looking for older replicas too")
		}
		return found[0].Format != Format, decoys.Erase(ctx)
	}
	decoy := Record{Cursor: Cursor{ID: id}, Version: 1, Format: Format, Index: Index{Tags: []string{All}}, Body: []byte("{}")}
	return take, decoys.Insert(ctx, []Record{decoy})
}
