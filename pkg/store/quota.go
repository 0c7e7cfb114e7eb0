package store

import (
	"context"
	"sync"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

type insert struct {
	do  func() error
	err error
}

// insertWithin takes a tenant's inserts in rounds that share a count, so that
// one replica never passes the quota. Replicas that insert at the same moment can.
func (c *Collection[T]) insertWithin(ctx context.Context, doc T, quota int) error {
	if quota == 0 {
		return c.Insert(ctx, doc)
	}
	job := &insert{do: func() error { return c.Insert(ctx, doc) }, err: errAbandoned}
	c.inserts.Do(scope.From(ctx).Tenant, job, func(jobs []*insert) {
		count, err := c.Count(ctx, All)
		for err == nil && len(jobs) > 0 && count < quota {
			fitting := jobs[:min(len(jobs), quota-count)]
			jobs = jobs[len(fitting):]
			var added int
			added, err = insertTogether(fitting)
			count += added
		}
		if err == nil {
			err = fault.QuotaExceeded.Withf("the quota of %s is %d", c.spec.Name, quota)
		}
		for _, job := range jobs {
			job.err = err
		}
	})
	return job.err
}

// insertTogether returns how many of the jobs stored a document, or an error if that is not known.
func insertTogether(jobs []*insert) (added int, err error) {
	var running sync.WaitGroup
	for _, job := range jobs[1:] {
		running.Go(func() { job.err = job.do() })
	}
	jobs[0].err = jobs[0].do()
	running.Wait()
	for _, job := range jobs {
		if job.err == nil {
			added++
		} else if fault.Unknown(job.err) {
			err = job.err
		}
	}
	return added, err
}
