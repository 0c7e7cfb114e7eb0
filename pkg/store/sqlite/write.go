package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"
	codes "modernc.org/sqlite/lib"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/pkg/store"
)

// write is one caller's part of a transaction.
type write struct {
	partition
	records []store.Record
	replace bool
	expired func() error

	written int
	err     error
}

func (p partition) Insert(ctx context.Context, records []store.Record) error {
	_, err := p.submit(ctx, &write{partition: p, records: records})
	return err
}

func (p partition) Replace(ctx context.Context, records []store.Record) (int, error) {
	return p.submit(ctx, &write{partition: p, records: records, replace: true})
}

// EmptyQueues leaves them to Replace, since what costs here is the pages that are written, and not the statements.
func (partition) EmptyQueues(context.Context, driver.Queue, map[store.ID][]store.ID) (int, error) {
	return 0, nil
}

// submit commits w together with every write that arrives while the disk is
// busy, so that they share one sync.
func (p partition) submit(ctx context.Context, w *write) (int, error) {
	w.expired = ctx.Err
	p.db.writes.Do(struct{}{}, w, func(writes []*write) {
		if err := p.db.commit(context.WithoutCancel(ctx), writes); err != nil {
			for _, w := range writes {
				w.written, w.err = 0, err
			}
		}
	})
	return w.written, w.err
}

func (db *database) commit(ctx context.Context, writes []*write) error {
	begun, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = begun.Rollback() }()
	tx := &transaction{Tx: begun, stmts: map[*sql.Stmt]*sql.Stmt{}, counts: map[counter]int{}}
	for _, w := range writes {
		w.err = w.expired()
		if w.err != nil {
			continue
		}
		for _, r := range w.records {
			if err := tx.put(ctx, w, r); err != nil {
				return err
			}
		}
	}
	if err := tx.saveCounts(ctx); err != nil {
		return err
	}
	return tx.Commit()
}

type transaction struct {
	*sql.Tx
	stmts  map[*sql.Stmt]*sql.Stmt
	counts map[counter]int
}

type counter struct {
	partition
	tag string
}

func (tx *transaction) put(ctx context.Context, w *write, r store.Record) error {
	stmt := w.insert
	var before store.Index
	if w.replace {
		var tags []byte
		row := tx.stmt(ctx, w.storedIndex).QueryRowContext(ctx, w.tenant, int64(r.ID), r.Version-1)
		err := row.Scan(&tags, &before.Unique)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		if err := json.Unmarshal(tags, &before.Tags); err != nil {
			w.err = fmt.Errorf("the tags of %d cannot be read: %w", r.ID, err) // It fails no other write.
			return nil
		}
		stmt = w.table.replace
		if r.Unique != before.Unique {
			stmt = w.replaceKey
		}
	}
	r.Tags = allTags(r)
	tags, err := json.Marshal(r.Tags)
	if err != nil {
		return err
	}
	err = tx.exec(ctx, stmt, r.Version, r.Format, r.Receipt, r.Epitaph, string(tags), orNull(string(r.Body)), orNull(r.Unique),
		w.tenant, int64(r.ID), r.Created)
	if hasCode(err, codes.SQLITE_CONSTRAINT) {
		// SQLite has undone that statement alone.
		w.err = cmp.Or(w.err, store.ErrDuplicate)
		return nil
	} else if err != nil {
		return err
	}
	w.written++
	return tx.retag(ctx, w.partition, r, before.Tags)
}

func (tx *transaction) retag(ctx context.Context, p partition, r store.Record, before []string) error {
	changes := make(map[string]int, len(r.Tags))
	for _, tag := range before {
		changes[tag]--
	}
	for _, tag := range r.Tags {
		changes[tag]++
	}
	var added []string
	for tag, change := range changes {
		if change != 0 && !store.IsTerm(tag) {
			tx.counts[counter{p, tag}] += change
		}
		if change > 0 {
			added = append(added, tag)
		}
		if change >= 0 {
			continue
		}
		if err := tx.exec(ctx, p.dropTag, p.tenant, tag, r.Created, int64(r.ID)); err != nil {
			return err
		}
	}
	if len(added) == 0 {
		return nil
	}
	list, err := json.Marshal(added)
	if err != nil {
		return err
	}
	return tx.exec(ctx, p.addTags, p.tenant, r.Created, int64(r.ID), string(list))
}

func (tx *transaction) saveCounts(ctx context.Context) error {
	for c, change := range tx.counts {
		if change == 0 {
			continue
		}
		if err := tx.exec(ctx, c.addCount, c.tenant, c.tag, change); err != nil {
			return err
		}
		if change > 0 {
			continue
		}
		if err := tx.exec(ctx, c.dropCount, c.tenant, c.tag); err != nil {
			return err
		}
	}
	return nil
}

func (tx *transaction) stmt(ctx context.Context, prepared *sql.Stmt) *sql.Stmt {
	if tx.stmts[prepared] == nil {
		tx.stmts[prepared] = tx.StmtContext(ctx, prepared)
	}
	return tx.stmts[prepared]
}

func (tx *transaction) exec(ctx context.Context, prepared *sql.Stmt, args ...any) error {
	_, err := tx.stmt(ctx, prepared).ExecContext(ctx, args...)
	return err
}

func orNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}
