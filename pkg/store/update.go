package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

// errNotWritten is the outcome of a job until its batch gives it another.
var errNotWritten = errors.New("the write was abandoned")

// update is one caller's change to a document, and then its outcome.
type update[T Document] struct {
	change func(T) error
	// inHand, unless it has no body, is the version that the caller has already read.
	inHand Record

	doc T
	err error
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
	return c.enqueue(ctx, doc.meta().ID, &update[T]{change: change, inHand: doc.meta().stored})
}

func (c *Collection[T]) enqueue(ctx context.Context, id ID, job *update[T]) (T, error) {
	job.err = errNotWritten
	key := documentKey{scope.From(ctx).Tenant, id}
	c.updates.Do(key, job, func(jobs []*update[T]) { c.runUpdates(ctx, id, jobs) })
	return job.doc, job.err
}

// runUpdates gives each job its outcome.
func (c *Collection[T]) runUpdates(ctx context.Context, id ID, jobs []*update[T]) {
	panicked := true
	defer func() {
		// After a panic in one job, the others must not believe in their changes.
		if panicked {
			failAll(jobs, errNotWritten)
		}
	}()
	stored, err := c.applyAndStore(ctx, id, jobs)
	panicked = false
	switch {
	case errors.Is(err, ErrDuplicate) && len(jobs) > 1:
		// Only the job that wants the taken key may fail for it.
		failAll(jobs, errNotWritten)
		for _, job := range jobs {
			c.runUpdates(ctx, id, []*update[T]{job})
		}
	case err != nil:
		failAll(jobs, c.nameDuplicate(err))
	default:
		for _, job := range jobs {
			if job.err == nil {
				job.doc.meta().stored = stored
			}
		}
	}
}

func failAll[T Document](jobs []*update[T], err error) {
	var none T
	for _, job := range jobs {
		job.doc = none
		job.err = err
	}
}

// applyAndStore runs the jobs on the document, until its write meets no other. It returns what is then stored.
func (c *Collection[T]) applyAndStore(ctx context.Context, id ID, jobs []*update[T]) (Record, error) {
	if len(jobs) == 1 && jobs[0].inHand.Body != nil {
		inHand := jobs[0].inHand
		next := c.applyAll(inHand, jobs)
		// Only a fresh read can justify a refusal or doing nothing.
		if !same(next, inHand) {
			replaced, err := c.replace(ctx, []Record{next})
			if err != nil || replaced == 1 {
				return next, err
			}
		}
	}
	for {
		found, err := c.records(ctx, []ID{id})
		if err != nil {
			return Record{}, err
		}
		if len(found) == 0 {
			return Record{}, c.spec.Missing
		}
		current := found[0]
		next := c.applyAll(current, jobs)
		if same(next, current) {
			return current, nil
		}
		replaced, err := c.replace(ctx, []Record{next})
		if err != nil || replaced == 1 {
			return next, err
		}
	}
}

// applyAll runs the jobs in order, each on what the last one left, and returns the next version.
func (c *Collection[T]) applyAll(current Record, jobs []*update[T]) Record {
	next := current
	for _, job := range jobs {
		if next.deleted() {
			failAll([]*update[T]{job}, c.spec.Missing)
			continue
		}
		job.doc, next, job.err = c.apply(next, job.change)
	}
	return next.following(current)
}

// apply returns r as change leaves it. After an error that is r itself.
func (c *Collection[T]) apply(r Record, change func(T) error) (T, Record, error) {
	var none T
	doc, err := c.decode(r)
	if err != nil {
		return none, r, err
	}
	// r may never be stored, so Amend must not take this copy for a version in hand.
	doc.meta().stored = Record{}
	if err := change(doc); err != nil {
		return none, r, err
	}
	next, err := c.encode(doc)
	if err != nil {
		return none, r, fmt.Errorf("%s %d: %w", c.spec.Name, r.ID, err)
	}
	return doc, next, nil
}

// UpdateMany applies change to each of the documents that exists, with one read
// and one write when nobody interferes, and returns them. It is atomic for each
// and not for all, and change must do nothing to its own result. It passes over
// a document that cannot be read, so that a cascade is not held up by one.
func (c *Collection[T]) UpdateMany(ctx context.Context, ids []ID, change func(T)) ([]T, error) {
	for {
		docs, unsure, err := c.updateOnce(ctx, ids, Record.deleted, change)
		if err != nil || len(unsure) == 0 {
			return docs, err
		}
	}
}

// updateOnce returns the documents as change leaves them. If another writer came first to one, unsure has all that it changed.
func (c *Collection[T]) updateOnce(
	ctx context.Context, ids []ID, skip func(Record) bool, change func(T),
) (docs []T, unsure []ID, err error) {
	records, err := c.records(ctx, ids)
	if err != nil {
		return nil, nil, err
	}
	return c.updateRead(ctx, slices.DeleteFunc(records, skip), change)
}

// updateRead is updateOnce for records that have been read.
func (c *Collection[T]) updateRead(ctx context.Context, records []Record, change func(T)) (docs []T, unsure []ID, err error) {
	var changed []Record
	for _, r := range records {
		doc, next, err := c.apply(r, func(doc T) error {
			change(doc)
			return nil
		})
		if errors.Is(err, fault.Unreadable) {
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		docs = append(docs, doc)
		if !same(next, r) {
			changed = append(changed, next.following(r))
		}
	}
	if len(changed) == 0 {
		return docs, nil, nil
	}
	replaced, err := c.replace(ctx, changed)
	if replaced < len(changed) {
		unsure = lists.Map(changed, func(r Record) ID { return r.ID })
	}
	return docs, unsure, c.nameDuplicate(err)
}

// following returns r as the version that replaces another.
func (r Record) following(former Record) Record {
	r.Version = former.Version + 1
	r.Former = former.Index
	return r
}

func same(a, b Record) bool {
	return a.Format == b.Format && a.Receipt == b.Receipt && bytes.Equal(a.Body, b.Body)
}

func (c *Collection[T]) replace(ctx context.Context, records []Record) (int, error) {
	return c.rewrite(ctx, "replace", func(ctx context.Context, p partition) (int, error) { return p.Replace(ctx, records) })
}

// rewrite makes a write that creates nothing. So background work, such as migration, may make one for any tenant.
func (c *Collection[T]) rewrite(
	ctx context.Context, name string, write func(context.Context, partition) (int, error),
) (int, error) {
	if scope.From(ctx).Generation != 0 {
		if err := c.checkWrite(ctx); err != nil {
			return 0, err
		}
	}
	return forTenant(ctx, c, name, write)
}
