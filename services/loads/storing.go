package loads

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// This file stores what an import has found.

// storeBeside adds the file's rows to the tenant's loads. After a crash, the same request finishes it.
func (r *importRun) storeBeside(ctx context.Context) error {
	i := r.earlier
	if i == nil && r.options.HasCargoFields {
		i = &imported{upload: r.upload, Batch: r.Batch}
		i.Counts.Rows = r.report.Rows
		if err := r.createImport(ctx, i); err != nil {
			return err
		}
	}
	var o outcome
	for corrections := range inBatches(r.corrections(), correction.size) {
		more, err := r.correct(ctx, r.plan, corrections)
		if err != nil {
			return err
		}
		o.add(more)
	}
	r.reportOutcome(o)
	created, err := r.insertRows(ctx)
	r.report.Existing += r.report.Created - created
	r.own += r.report.Created - created // Another request has stored them from the same file.
	r.report.Created = created
	if err != nil || i == nil {
		return err
	}
	r.report.ID = i.ID
	now, err := r.imports.UpdateMany(ctx, []store.ID{i.ID}, func(i *imported) { i.upload = r.record() })
	if err != nil || (len(now) > 0 && now[0].Undoing == nil) {
		return err
	}
	r.report.Notef("someone has undone this import while it was being stored, so its loads are removed")
	return r.removeBatch(ctx, r.Batch, r.leftovers(), func(removed int) error {
		r.report.Removed += removed
		return nil
	})
}

// insertRows prepares one batch while another is written.
func (r *importRun) insertRows(ctx context.Context) (int, error) {
	var created atomic.Int64
	writes, failed := errgroup.WithContext(ctx)
	writes.SetLimit(2)
	for batch := range inBatches(r.newLoads(), newLoad.size) {
		if failed.Err() != nil {
			break
		}
		writes.Go(func() error {
			rows := lists.Map(batch, func(n newLoad) store.Keyed[*load] {
				doc := r.loadOfRow(ctx, n.Cargo, n.Row, r.Batch)
				return store.Keyed[*load]{Key: n.Row, Doc: doc, Created: time.UnixMicro(n.Created)}
			})
			n, err := r.loads.InsertKeyed(ctx, rows, isSameRow)
			created.Add(int64(n))
			return err
		})
	}
	err := cmp.Or(writes.Wait(), ctx.Err())
	return int(created.Load()), err
}

func (s *server) loadOfRow(ctx context.Context, cargo api.Cargo, row string, batch store.ID) *load {
	l := &load{Cargo: cargo, Row: row, Batch: batch}
	s.outbox.AddCreated(ctx, l, api.LoadCreated, values{Cargo: cargo})
	return l
}

// storeInPlace makes the file's rows the loads of the import that it replaces.
func (r *importRun) storeInPlace(ctx context.Context) error {
	r.report.ID = store.NewID()
	if r.earlier != nil {
		r.report.ID = r.earlier.ID
	}
	steps := func(yield func(*step) bool) {
		for batch := range inBatches(r.corrections(), correction.size) {
			if !yield(&step{Corrections: batch}) {
				return
			}
		}
		for batch := range inBatches(r.newLoads(), newLoad.size) {
			if !yield(&step{NewLoads: batch}) {
				return
			}
		}
	}
	o, err := r.replace(ctx, r.replaced, replacement{plan: r.plan, Successor: r.report.ID, By: r.record()}, steps)
	r.reportOutcome(o)
	return err
}

// newLoads yields those of the rows that have none. They are listed in the order of the rows.
func (r *importRun) newLoads() iter.Seq[newLoad] {
	return func(yield func(newLoad) bool) {
		var created int64
		for row, key := range r.keys {
			if key == "" {
				continue
			}
			created = max(created+1, time.Now().UnixMicro())
			place := store.Cursor{Created: created, ID: store.NewID()}
			if !yield(newLoad{Cursor: place, Row: key, Cargo: r.file.Line(row).Cargo}) {
				return
			}
		}
	}
}

func (r *importRun) corrections() iter.Seq[correction] {
	return func(yield func(correction) bool) {
		for _, m := range r.changes {
			c := correction{Load: m.id, After: m.corrected, TakesOver: m.takesOver}
			if m.differs {
				c.Cargo, c.Fields = r.file.Line(m.row).Cargo, strings.Split(m.fields.Value(), betweenFields)
			}
			if !yield(c) {
				return
			}
		}
		for _, l := range r.lacking {
			if !yield(correction{Load: l.id, After: l.corrected, Removes: true}) {
				return
			}
		}
	}
}

func (c correction) size() int { return len(c.Cargo.Details) }
func (n newLoad) size() int    { return len(n.Cargo.Details) }

func inBatches[T any](items iter.Seq[T], sizeOf func(T) int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		var batch []T
		bytes := 0
		for item := range items {
			batch = append(batch, item)
			bytes += sizeOf(item)
			if len(batch) < rowsAtOnce && bytes < bytesAtOnce {
				continue
			}
			if !yield(batch) {
				return
			}
			batch, bytes = nil, 0
		}
		if len(batch) > 0 {
			yield(batch)
		}
	}
}

// reportOutcome tells what others have made impossible since the loads were read.
func (r *importRun) reportOutcome(o outcome) {
	report := &r.report
	kept := lists.Distinct(slices.Concat(report.Kept, o.kept))
	report.Removed -= len(kept) - len(report.Kept)
	report.Kept = kept
	if len(o.refused) == 0 {
		return
	}
	changes := lists.ByKey(r.changes, func(m changed) store.ID { return m.id })
	for _, refused := range o.refused {
		message := fmt.Sprintf("the load %d was not updated, because it or its boat changed meanwhile (%s); send the file again",
			refused.Load, refused.Reason.Code)
		report.Refuse(1, []api.ManifestProblem{r.file.Line(changes[refused.Load].row).Problem(message)})
		report.Updated--
		report.Existing--
	}
}
