// Package sqlite is the embedded store driver. A table of records has two
// beside it: one row for each tag of each record, and a count for each tag but terms.
package sqlite

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v7"
	engine "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/internal/pkg/retry"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
	"github.com/marina-freight/marina/pkg/store/internal/pages"
)

//go:embed schema.sql
var schema string

// durable syncs each commit. On macOS only fullfsync reaches past the drive's cache.
const durable = "_pragma=synchronous(FULL)&_pragma=fullfsync(true)&_pragma=checkpoint_fullfsync(true)"

// writeAheadLog is copied to the database at 32 MB. A page that has changed many times by then is copied once.
const writeAheadLog = "_pragma=journal_mode(WAL)&_pragma=wal_autocheckpoint(8000)"

// readers is the number of connections for reading. Each has a page cache, which is small because any commit empties it.
const readers = 4

type database struct {
	path           string
	reader, writer *sql.DB
	writes         batch.Queues[struct{}, *write]
	tables         map[string]contract.Table
}

var _ contract.Database = (*database)(nil)

// Open opens the database in a file, which it creates with its folder if need be.
// Several processes may have one file open.
func Open(ctx context.Context, path string) (store.Driver, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// SQLite's own errors name neither the path nor the cause.
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	if err := createIfMissing(path); err != nil {
		return nil, err
	}
	db := &database{path: path, tables: map[string]contract.Table{}}
	db.writer, err = pool(path, 1, "_txlock=immediate&"+writeAheadLog+"&"+durable)
	if err != nil {
		return nil, err
	}
	if err := db.checkFormat(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.writer.Close())
	}
	db.reader, err = pool(path, readers, "_pragma=query_only(true)&_pragma=cache_size(128)")
	if err != nil {
		return nil, errors.Join(err, db.writer.Close())
	}
	return db, nil
}

// createIfMissing creates a missing file. It leaves an existing one unopened, because
// closing any descriptor of a file drops every lock that the process has on it.
func createIfMissing(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return file.Close()
}

func pool(path string, size int, options string) (*sql.DB, error) {
	name := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_pragma=busy_timeout(3000)&" + options,
	}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return db, nil
}

func (db *database) checkFormat(ctx context.Context) error {
	// Turning WAL on ignores the busy time-out, so processes that start together collide.
	format, err := retry.Do(ctx, func() (format int, err error) {
		err = db.writer.QueryRowContext(ctx, "PRAGMA user_version").Scan(&format)
		if err != nil && !hasCode(err, codes.SQLITE_BUSY) {
			err = backoff.Permanent(err)
		}
		return format, err
	}, backoff.WithBackOff(backoff.NewConstantBackOff(20*time.Millisecond)), backoff.WithMaxTries(100))
	if err != nil {
		return err
	}
	if format > store.Format {
		return fmt.Errorf("%w (found format %d, expected %d)", store.ErrNewerFormat, format, store.Format)
	}
	// Written every time, which proves at start that the file can be written.
	_, err = db.writer.ExecContext(ctx, fmt.Sprint("PRAGMA user_version = ", store.Format))
	return err
}

func hasCode(err error, code int) bool {
	e, ok := errors.AsType[*engine.Error](err)
	return ok && e.Code()&0xff == code
}

func (db *database) Ping(ctx context.Context) error { return db.reader.PingContext(ctx) }

func (db *database) Close(context.Context) error {
	return errors.Join(db.reader.Close(), db.writer.Close())
}

// listing reads a tag's records in one direction.
type listing struct{ page, skip, prefixed, ranked *sql.Stmt }

type table struct {
	db   *database
	name string
	// Callers share a get, and a page or a count if it is the same.
	gets   gets.Shared
	pages  pages.Shared
	counts batch.Reads[list, int]
	// On the readers.
	get, holder, group, count, tenants, cursors *sql.Stmt
	oldestFirst, newestFirst                    listing
	// On the writer.
	insert, replace, replaceKey, storedIndex, addTags, dropTag, addCount, dropCount *sql.Stmt
}

func (db *database) Tables() map[string]contract.Table { return db.tables }

func (db *database) Table(ctx context.Context, name string, _ bool) (store.Table, error) {
	return db.openTable(ctx, name)
}

// Open needs no options: whoever can open the file can write it, and each table has every index.
func (db *database) Open(ctx context.Context, o driver.Options) (contract.Table, error) {
	return db.openTable(ctx, o.Name)
}

func (db *database) openTable(ctx context.Context, name string) (*table, error) {
	named := strings.NewReplacer("{t}", name, "{content}", "r.version, r.format, r.receipt, r.epitaph, r.body")
	_, err := db.writer.ExecContext(ctx, named.Replace(schema))
	if err == nil {
		err = db.preparePurging(ctx, name)
	}
	prepare := func(on *sql.DB, query string) (stmt *sql.Stmt) {
		if err == nil {
			stmt, err = on.PrepareContext(ctx, named.Replace(query))
		}
		return stmt
	}
	// A bare parameter in LIMIT makes SQLite plan the statement again at each use.
	prepareListing := func(after, direction string) listing {
		following := `(t.created, t.id) ` + after + ` (?, ?) ORDER BY t.created ` + direction + `, t.id ` + direction
		tagged := `t.tenant = ? AND t.tag = ? AND ` + following
		return listing{
			page: prepare(db.reader, `SELECT t.id, t.created, {content} FROM {t}_tags t
				CROSS JOIN {t} r ON r.tenant = t.tenant AND r.id = t.id WHERE `+tagged+` LIMIT ? + 0`),
			skip: prepare(db.reader, `SELECT created, id FROM {t}_tags t WHERE `+tagged+` LIMIT 1 OFFSET ? - 1`),
			prefixed: prepare(db.reader, `SELECT created, id FROM {t}_tags t
				WHERE t.tenant = ? AND t.tag >= ? AND t.tag < ? AND `+following+` LIMIT ? + 0`),
			ranked: prepare(db.reader, `SELECT tag, created, id FROM {t}_tags
				WHERE tenant = ? AND (tag, created, id) > (?, ?, ?) AND (tag, created, id) < (?, ?, ?)
				ORDER BY tag `+direction+`, created `+direction+`, id `+direction+` LIMIT ? + 0`),
		}
	}
	const (
		update = `UPDATE {t} SET version = ?1, format = ?2, receipt = ?3, epitaph = ?4, tags = ?5, body = ?6 `
		record = `tenant = ?8 AND id = ?9 AND created = ?10`
	)
	t := &table{
		db:   db,
		name: name,
		get: prepare(db.reader, `SELECT r.tenant, r.id, r.created, {content} FROM json_each(?) tenants
			CROSS JOIN json_each(tenants.value) ids CROSS JOIN {t} r ON r.tenant = tenants.key AND r.id = ids.value`),
		holder:      prepare(db.reader, `SELECT id, created, {content} FROM {t} r WHERE tenant = ? AND key = ?`),
		oldestFirst: prepareListing(">", "ASC"),
		newestFirst: prepareListing("<", "DESC"),
		cursors: prepare(db.reader, `SELECT created, id FROM {t}_tags
			WHERE tenant = ? AND tag >= ? AND tag < ? LIMIT ? + 0`),
		group:   prepare(db.reader, `SELECT id FROM {t}_tags WHERE tenant = ? AND tag = ? ORDER BY created, id LIMIT ? + 0`),
		count:   prepare(db.reader, `SELECT n FROM {t}_counts WHERE tenant = ? AND tag = ?`),
		tenants: prepare(db.reader, `SELECT tenant FROM {t}_counts WHERE tag = ?`),

		insert: prepare(db.writer, `INSERT INTO {t} (version, format, receipt, epitaph, tags, body, key, tenant, id, created)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`),
		// Setting the key, even to the same, would write a page of its index.
		replace:     prepare(db.writer, update+`WHERE `+record),
		replaceKey:  prepare(db.writer, update+`, key = ?7 WHERE `+record),
		storedIndex: prepare(db.writer, `SELECT tags, coalesce(key, '') FROM {t} WHERE tenant = ? AND id = ? AND version = ?`),
		// No tag is there already. But a statement that can fail half way makes SQLite copy each page that it changes.
		addTags:   prepare(db.writer, `INSERT OR IGNORE INTO {t}_tags SELECT ?, value, ?, ? FROM json_each(?)`),
		dropTag:   prepare(db.writer, `DELETE FROM {t}_tags WHERE tenant = ? AND tag = ? AND created = ? AND id = ?`),
		addCount:  prepare(db.writer, `INSERT INTO {t}_counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET n = n + excluded.n`),
		dropCount: prepare(db.writer, `DELETE FROM {t}_counts WHERE tenant = ? AND tag = ? AND n = 0`),
	}
	db.tables[name] = t
	return t, err
}

// MissingIndexes finds none, and CreateIndexes has none to make, because opening the table has made them.
func (*table) MissingIndexes(context.Context) ([]string, error) { return nil, nil }
func (*table) CreateIndexes(context.Context) error              { return nil }
func (*table) OpenedWithShardDown() bool                        { return false }

type partition struct {
	*table
	tenant string
}

func (t *table) For(tenant string) store.Partition   { return partition{t, tenant} }
func (t *table) Of(tenant string) contract.Partition { return partition{t, tenant} }
