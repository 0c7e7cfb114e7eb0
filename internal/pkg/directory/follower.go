package directory

import (
	"context"
	"sync/atomic"
	"time"
)

const (
	pollInterval = time.Second
	pollTimeout  = 400 * time.Millisecond
	// trustedFor is how long a process goes by what it has read.
	trustedFor = 1600 * time.Millisecond
	// Lag is the time after which a change holds in every process that reaches the store.
	Lag = trustedFor + pollTimeout
)

// follower keeps up with the directory's revision. While that cannot be read, the last one stands.
type follower struct {
	read func(context.Context) (int64, error)
	turn chan struct{}
	last atomic.Pointer[reading]
}

type reading struct {
	revision int64
	tried    time.Time
}

func newFollower(read func(context.Context) (int64, error)) *follower {
	f := &follower{read: read, turn: make(chan struct{}, 1)}
	f.last.Store(&reading{})
	return f
}

// revision asks the store only if the process has not done so lately, as after it was frozen.
func (f *follower) revision(ctx context.Context) int64 {
	if time.Since(f.last.Load().tried) > trustedFor {
		f.poll(ctx, trustedFor)
	}
	return f.last.Load().revision
}

// poll does nothing if another began less than some time ago.
func (f *follower) poll(ctx context.Context, unlessWithin time.Duration) {
	f.turn <- struct{}{}
	defer func() { <-f.turn }()
	last, began := f.last.Load(), time.Now()
	if began.Sub(last.tried) < unlessWithin {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), pollTimeout)
	defer cancel()
	revision, err := f.read(ctx)
	if err != nil {
		revision = last.revision // An outage has its own metric.
	}
	f.last.Store(&reading{revision, began})
}
