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

// insertWithinQuota takes a tenant's inserts in batches that share a count, so that
// one replica never passes the quota. Replicas that insert at the same moment can.
func (c *Collection[T]) insertWithinQuota(ctx context.Context, quota int, do func() error) error {
	if quota == 0 {
		return do()
	}
	job := &insert{do: do, err: errNotWritten}
	c.inserts.Do(scope.From(ctx).Tenant, job, func(jobs []*insert) {
		refused, err := c.insertWhatFits(ctx, jobs, quota)
		for _, job := range refused {
			job.err = err
		}
	})
	return job.err
}

// insertWhatFits returns the jobs that it did not try, and why.
func (c *Collection[T]) insertWhatFits(ctx context.Context, jobs []*insert, quota int) ([]*insert, error) {
	count, err := c.Count(ctx, All)
	if err != nil {
		return jobs, err
	}
	for len(jobs) > 0 && count < quota {
		fitting := min(len(jobs), quota-count)
		added, err := insertTogether(jobs[:fitting])
		jobs = jobs[fitting:]
		if err != nil {
			return jobs, err
		}
		count += added
	}
	return jobs, fault.QuotaExceeded.Withf("the quota of %s is %d", c.spec.Name, quota)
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
