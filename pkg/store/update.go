package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

// errAbandoned is the outcome of a job until its round gives it another.
var errAbandoned = errors.New("the write was abandoned")

type update[T Document] struct {
	change func(T) error
	known  Record
	doc    T
	err    error
}

// Update applies change to a document and stores the result, unless change
// returns an error. It may call change again, on a newer copy, if another
// writer came first.
//
// Updates of one document that meet in this process share a read and a write,
// so a crowd on one boat costs a few round trips, and no retries.
func (c *Collection[T]) Update(ctx context.Context, id ID, change func(T) error) (T, error) {
	return c.enqueue(ctx, id, &update[T]{change: change})
}

// Amend is Update for a document in hand. It saves the read if nobody has
// changed the document since.
func (c *Collection[T]) Amend(ctx context.Context, doc T, change func(T) error) (T, error) {
	return c.enqueue(ctx, doc.meta().ID, &update[T]{change: change, known: doc.meta().stored})
}

func (c *Collection[T]) enqueue(ctx context.Context, id ID, job *update[T]) (T, error) {
	job.err = errAbandoned
	c.updates.Do(address{scope.From(ctx).Tenant, id}, job, func(jobs []*update[T]) {
		err := c.commit(ctx, id, jobs)
		if errors.Is(err, ErrDuplicate) && len(jobs) > 1 {
			// Only the job that wants the taken key may fail for it.
			for i := range jobs {
				fail(jobs[i:i+1], c.taken(c.commit(ctx, id, jobs[i:i+1])))
			}
			return
		}
		fail(jobs, c.taken(err))
	})
	return job.doc, job.err
}

func fail[T Document](jobs []*update[T], err error) {
	for _, job := range jobs {
		if err != nil {
			job.doc, job.err = *new(T), err
		}
	}
}

// commit runs the jobs in order on one copy of the document and stores the result.
func (c *Collection[T]) commit(ctx context.Context, id ID, jobs []*update[T]) error {
	committed := false
	defer func() {
		// After a panic in one job, the others must not believe in their changes.
		if !committed {
			fail(jobs, errAbandoned)
		}
	}()
	var next Record
	current := jobs[0].known
	for guess := len(jobs) == 1 && current.Body != nil; !committed; guess = false {
		if !guess {
			found, err := c.records(ctx, []ID{id})
			if err != nil {
				return err
			}
			if len(found) == 0 {
				return c.spec.Missing
			}
			current = found[0]
		}
		next = current
		for _, job := range jobs {
			job.doc, next, job.err = c.apply(next, job.change)
		}
		if same(next, current) {
			// Only a fresh read can justify a refusal or doing nothing.
			next, committed = current, !guess
		} else {
			next.Version, next.Former = current.Version+1, current.Index
			n, err := c.replace(ctx, []Record{next})
			if err != nil {
				return err
			}
			committed = n == 1
		}
	}
	for _, job := range jobs {
		if job.err == nil {
			job.doc.meta().stored = next
		}
	}
	return nil
}

// apply returns r as change leaves it. After an error that is r itself.
func (c *Collection[T]) apply(r Record, change func(T) error) (T, Record, error) {
	doc, err := c.decode(r)
	if err == nil {
		// r may never be stored, so this copy must not serve as Amend's guess.
		doc.meta().stored = Record{}
		err = change(doc)
	}
	if err != nil {
		return *new(T), r, err
	}
	next, err := encode(doc)
	if err != nil {
		return *new(T), r, fmt.Errorf("%s %d: %w", c.spec.Name, r.ID, err)
	}
	return doc, next, nil
}

// UpdateMany applies change to each of the documents that exists, with one read
// and one write when nobody interferes, and returns them. It is atomic for each
// and not for all, and change must do nothing to its own result. It passes over
// a document that cannot be read, so that a cascade is not held up by one.
func (c *Collection[T]) UpdateMany(ctx context.Context, ids []ID, change func(T)) ([]T, error) {
	for {
		records, err := c.records(ctx, ids)
		if err != nil {
			return nil, err
		}
		var docs []T
		var changed []Record
		for _, r := range records {
			if r.deleted() {
				continue
			}
			doc, next, err := c.apply(r, func(doc T) error { change(doc); return nil })
			if errors.Is(err, fault.Unreadable) {
				continue
			}
			if err != nil {
				return nil, err
			}
			if !same(next, r) {
				next.Version, next.Former = r.Version+1, r.Index
				changed = append(changed, next)
			}
			docs = append(docs, doc)
		}
		if len(changed) == 0 {
			return docs, nil
		}
		if n, err := c.replace(ctx, changed); err != nil || n == len(changed) {
			return docs, c.taken(err)
		}
	}
}

func same(a, b Record) bool { return a.Receipt == b.Receipt && bytes.Equal(a.Body, b.Body) }

func (c *Collection[T]) replace(ctx context.Context, records []Record) (int, error) {
	return operate(ctx, c, "replace", func(ctx context.Context, p Partition) (int, error) { return p.Replace(ctx, records) })
}
