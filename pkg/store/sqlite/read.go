package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"math"
	"unicode"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
)

func (t *table) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	found, err := t.TenantsWith(ctx, tag)
	return driver.Among(among, found), err
}

func (t *table) TenantsWith(ctx context.Context, tag string) ([]string, error) {
	return query(ctx, nil, t.tenants, scanValue[string], tag)
}

func (p partition) Get(ctx context.Context, ids []store.ID) ([]store.Record, error) {
	return p.gets.Do(ctx, batch.Everyone, p.tenant, ids, p.read)
}

func (t *table) read(ctx context.Context, wanted map[string][]store.ID) (map[gets.Address]store.Record, error) {
	object, err := json.Marshal(wanted)
	if err != nil {
		return nil, err
	}
	found := map[gets.Address]store.Record{}
	err = eachRow(ctx, t.get, func(rows *sql.Rows) error {
		var tenant string
		r := scanRecordAfter(rows, &tenant)
		found[gets.Address{Tenant: tenant, ID: r.ID}] = r
		return nil
	}, string(object))
	return found, err
}

func (p partition) Holders(ctx context.Context, keys []string) (records []store.Record, err error) {
	for _, key := range keys {
		if records, err = query(ctx, records, p.holder, scanRecord, p.tenant, key); err != nil {
			return nil, err
		}
	}
	return records, nil
}

// ordered returns the statements for a query's direction, and the query with the place to begin at.
func (p partition) ordered(q store.Query) (listing, store.Query) {
	if !q.Newest {
		return p.oldestFirst, q
	}
	q.After = cmp.Or(q.After, store.Cursor{Created: math.MaxInt64})
	return p.newestFirst, q
}

func (p partition) Page(ctx context.Context, q store.Query) ([]store.Record, error) {
	return p.pages.Do(ctx, p.tenant, q, p.readPage)
}

func (p partition) readPage(ctx context.Context, q store.Query) ([]store.Record, error) {
	listing, q := p.ordered(q)
	if q.Offset > 0 {
		// What is skipped is read from the tags alone.
		skipped, err := query(ctx, nil, listing.skip, scanCursor, p.tenant, q.Tag, q.After.Created, int64(q.After.ID), q.Offset)
		if len(skipped) == 0 {
			return nil, err
		}
		q.After = skipped[0]
	}
	records := make([]store.Record, 0, min(q.Limit, 8))
	return query(ctx, records, listing.page, scanRecord, p.tenant, q.Tag, q.After.Created, int64(q.After.ID), q.Limit)
}

func (p partition) Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]store.Cursor, error) {
	end := tag + "\x01"
	if isPrefix {
		end = tag + string(unicode.MaxRune)
	}
	return query(ctx, nil, p.cursors, scanCursor, p.tenant, tag, end, limit)
}

func (p partition) CursorsAfter(ctx context.Context, q store.Query) ([]store.Cursor, error) {
	listing, q := p.ordered(q)
	end := q.Tag + string(unicode.MaxRune)
	return query(ctx, nil, listing.prefixed, scanCursor, p.tenant, q.Tag, end, q.After.Created, int64(q.After.ID), q.Limit)
}

func (p partition) Groups(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	groups := map[string][]store.ID{}
	for _, tag := range tags {
		ids, err := query(ctx, nil, p.group, scanValue[store.ID], p.tenant, tag, limit)
		if err != nil {
			return nil, err
		}
		if len(ids) > 0 {
			groups[tag] = ids
		}
	}
	return groups, nil
}

// list names a tenant's records that have a tag.
type list struct{ tenant, tag string }

func (p partition) Count(ctx context.Context, tag string) (int, error) {
	return p.counts.Do(ctx, list{p.tenant, tag}, func(ctx context.Context) (int, error) {
		counts, err := query(ctx, nil, p.count, scanValue[int], p.tenant, tag)
		if len(counts) == 0 {
			return 0, err
		}
		return counts[0], nil
	})
}

// query appends the rows of a statement to found.
func query[T any](ctx context.Context, found []T, stmt *sql.Stmt, scan func(*sql.Rows) (T, error), args ...any) ([]T, error) {
	err := eachRow(ctx, stmt, func(rows *sql.Rows) error {
		row, err := scan(rows)
		found = append(found, row)
		return err
	}, args...)
	if err != nil {
		return nil, err
	}
	return found, nil
}

// eachRow runs a statement to its end: each is short, and watching a context costs two goroutines.
func eachRow(ctx context.Context, stmt *sql.Stmt, scan func(*sql.Rows) error, args ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	rows, err := stmt.QueryContext(context.WithoutCancel(ctx), args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func scanRecord(rows *sql.Rows) (store.Record, error) { return scanRecordAfter(rows), nil }

// scanRecordAfter reads some columns, and the record that follows them. A value that
// another tool has given the wrong type becomes the record's Damage, so that it fails no other.
func scanRecordAfter(rows *sql.Rows, first ...any) (r store.Record) {
	var format int64
	r.Damage = rows.Scan(append(first, (*int64)(&r.ID), &r.Created, &r.Version, &format, &r.Receipt, &r.Epitaph, &r.Body)...)
	r.Format = int(format)
	return r
}

func scanCursor(rows *sql.Rows) (c store.Cursor, err error) {
	err = rows.Scan(&c.Created, (*int64)(&c.ID))
	return c, err
}

func scanValue[T any](rows *sql.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}
