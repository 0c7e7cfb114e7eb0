package directory

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

const (
	pollInterval = time.Second
	// pollWait is how long a request waits for the revision. An answer that comes later still counts.
	pollWait = 400 * time.Millisecond
	// trustedFor is how long a process goes by what it has read.
	trustedFor = 1600 * time.Millisecond
	// Lag is the time after which a change holds in every process that the store answers within pollWait.
	Lag = trustedFor + pollWait
	// awayAfter is the time with no answer after which the store is taken to be away.
	awayAfter = 3 * time.Second
)

// follower keeps up with the directory's revision. While that cannot be read, the last one stands.
type follower struct {
	read func(context.Context) (int64, error)
	turn chan struct{}
	// tried is when the last poll began that is no longer waited for.
	tried atomic.Pointer[time.Time]

	mu   sync.Mutex // held to store last
	last atomic.Pointer[reading]
}

type reading struct {
	revision        int64
	asked, answered time.Time
}

func newFollower(read func(context.Context) (int64, error)) *follower {
	f := &follower{read: read, turn: make(chan struct{}, 1)}
	f.tried.Store(&time.Time{})
	f.last.Store(&reading{})
	return f
}

// revision asks the store only if the process has not done so lately, as after it was frozen.
func (f *follower) revision(ctx context.Context) int64 {
	if time.Since(*f.tried.Load()) > trustedFor {
		f.poll(ctx, trustedFor)
	}
	return f.last.Load().revision
}

func (f *follower) isAway() bool { return time.Since(f.last.Load().answered) > awayAfter }

// poll does nothing if another began less than some time ago.
func (f *follower) poll(ctx context.Context, unlessWithin time.Duration) {
	f.turn <- struct{}{}
	defer func() { <-f.turn }()
	began := time.Now()
	if began.Sub(*f.tried.Load()) < unlessWithin {
		return
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		// An outage has its own metric.
		if revision, err := f.read(context.WithoutCancel(ctx)); err == nil {
			f.note(&reading{revision, began, time.Now()})
		}
	}()
	select {
	case <-done:
	case <-time.After(pollWait):
	}
	f.tried.Store(&began)
}

func (f *follower) note(r *reading) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !r.asked.Before(f.last.Load().asked) {
		f.last.Store(r)
	}
}
