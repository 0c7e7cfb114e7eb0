package sqlite

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/store"
)

// isTombstone is also the condition of their index, which SQLite uses only for a query that repeats it.
const isTombstone = "(body IS NULL OR epitaph != '')"

// sql fills in a table's name and the condition for its tombstones.
func (t *table) sql(text string) string {
	return strings.NewReplacer("{t}", t.name, "{tombstone}", isTombstone).Replace(text)
}

// preparePurging adds what the first release's tables lack: when each tombstone was first seen.
func (db *database) preparePurging(ctx context.Context, name string) error {
	t := table{name: name}
	_, err := db.writer.ExecContext(ctx, t.sql(`ALTER TABLE {t} ADD COLUMN seen INTEGER`))
	if err != nil && !strings.Contains(err.Error(), "duplicate column name") {
		return err
	}
	const index = `CREATE INDEX IF NOT EXISTS {t}_tombstones ON {t} (tenant, seen) WHERE {tombstone}`
	_, err = db.writer.ExecContext(ctx, t.sql(index))
	return err
}

// StoredTenants reads one row for each.
func (t *table) StoredTenants(ctx context.Context) ([]string, error) {
	return t.findTenants(ctx, `
		WITH RECURSIVE found (tenant) AS (
			SELECT min(tenant) FROM {t}
			UNION ALL
			SELECT (SELECT min(tenant) FROM {t} WHERE tenant > found.tenant) FROM found WHERE tenant IS NOT NULL)
		SELECT tenant FROM found WHERE tenant IS NOT NULL`)
}

// TenantsToPurge reads only the index of the tombstones.
func (t *table) TenantsToPurge(ctx context.Context, before time.Time) ([]string, error) {
	return t.findTenants(ctx, `SELECT DISTINCT tenant FROM {t} INDEXED BY {t}_tombstones
		WHERE {tombstone} AND (seen IS NULL OR seen < ?1)`, before.Unix())
}

func (t *table) findTenants(ctx context.Context, statement string, args ...any) ([]string, error) {
	stmt, err := t.db.reader.PrepareContext(ctx, t.sql(statement))
	if err != nil {
		return nil, err
	}
	defer func() { _ = stmt.Close() }()
	return query(ctx, nil, stmt, scanValue[string], args...)
}

// Remove is never needed, since no write gets past the unique index.
func (partition) Remove(context.Context, store.Record) error { return errors.ErrUnsupported }

func (p partition) Purge(ctx context.Context, now, before time.Time) error {
	const some = `tenant = ?1 AND id IN (SELECT id FROM {t} INDEXED BY {t}_tombstones WHERE tenant = ?1 AND {tombstone} AND `
	// One that has tags has remains, and is kept for as long as those.
	const unseen = some + `seen IS NULL AND tags = '[]' LIMIT 1000)`
	if err := p.repeat(ctx, `UPDATE {t} SET seen = ?2 WHERE `+unseen, p.tenant, now.Unix()); err != nil {
		return err
	}
	return p.repeat(ctx, `DELETE FROM {t} WHERE `+some+`seen < ?2 LIMIT 1000)`, p.tenant, before.Unix())
}

func (p partition) Erase(ctx context.Context) error {
	for _, statement := range []string{
		`DELETE FROM {t}_counts WHERE tenant = ?1`,
		`DELETE FROM {t}_tags WHERE tenant = ?1
			AND (tag, created, id) IN (SELECT tag, created, id FROM {t}_tags WHERE tenant = ?1 LIMIT 1000)`,
		`DELETE FROM {t} WHERE tenant = ?1 AND id IN (SELECT id FROM {t} WHERE tenant = ?1 LIMIT 1000)`,
	} {
		if err := p.repeat(ctx, statement, p.tenant); err != nil {
			return err
		}
	}
	return nil
}

// Compact writes the file anew, so that it keeps nothing of what has been removed.
func (db *database) Compact(ctx context.Context) error {
	_, err := db.writer.ExecContext(ctx, `VACUUM; PRAGMA wal_checkpoint(TRUNCATE)`)
	return err
}

// repeat runs a statement until it changes nothing. Other writes have their turns in between.
func (t *table) repeat(ctx context.Context, statement string, args ...any) error {
	for {
		result, err := t.db.writer.ExecContext(ctx, t.sql(statement), args...)
		if err != nil {
			return err
		}
		changed, err := result.RowsAffected()
		if err != nil || changed == 0 {
			return err
		}
	}
}
