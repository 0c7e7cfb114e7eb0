// Package formats tells a process which format its store has. That changes beside running services,
// when an operator finishes an upgrade or goes back. Package upgrade takes those steps.
//
// A format only adds to the index. So a query of an earlier format is right on records of any later one.
package formats

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// Latest is the format of this program, and Previous that of the release before.
const (
	Previous = 2
	Latest   = 3
)

const (
	pollInterval = time.Second
	pollTimeout  = 500 * time.Millisecond
	// trustedFor is how long a process goes by what it has read.
	trustedFor = 2 * time.Second
	// Lag is the time after which every process that reaches the store knows of a new stage.
	Lag = trustedFor + pollTimeout
)

// Stage is how far a store has come. It is one record for all tenants and services.
type Stage struct {
	// Complete is the format that every record has at least. Queries and features go by it.
	Complete int `json:"complete"`
	// Writes is the format in which records are written.
	Writes int `json:"writes"`
	// Reached is the highest that has ever been written. Its fields can be in any record.
	Reached int `json:"reached"`
	// IsAssumed says that the record has never been read, as when its shard has been down since the process began.
	IsAssumed bool `json:"-"`
}

// At returns the stage of a store that has never had a later format.
func At(format int) Stage { return Stage{Complete: format, Writes: format, Reached: format} }

// IsFinished reports whether all that this program offers can be used.
func (s Stage) IsFinished() bool { return s.Complete >= Latest }

// Require returns an error unless the store is known to have a format.
func (s Stage) Require(format int) error {
	switch {
	case format <= s.Complete:
		return nil
	case s.IsAssumed:
		return fault.Unavailable.Withf("the store's format cannot be read")
	}
	return fault.UpgradePending.Withf("its operator must run marina upgrade --finish, for format %d", format)
}

// Follower keeps up with a store's stage. A nil one stands for a store of the latest format.
type Follower struct {
	read    func(context.Context) (Stage, error)
	reading sync.Mutex
	last    atomic.Pointer[reading]

	// Collections has those that the process has opened, and whose format depends on the stage.
	Collections []Collection
}

type reading struct {
	Stage
	tried time.Time
}

// Follow returns a Follower. Until it has read the stage, it assumes what is safe in all of them.
func Follow(read func(context.Context) (Stage, error)) *Follower {
	f := &Follower{read: read}
	f.last.Store(&reading{Stage: Stage{Complete: Previous, Writes: Previous, Reached: Latest, IsAssumed: true}})
	return f
}

// Stage asks the store only if the process has not done so lately, as after it was suspended.
func (f *Follower) Stage() Stage {
	if f == nil {
		return At(Latest)
	}
	if time.Since(f.last.Load().tried) > trustedFor {
		f.pollUnlessWithin(trustedFor)
	}
	return f.last.Load().Stage
}

// Watch reads the stage until ctx ends, so that no request has to.
func (f *Follower) Watch(ctx context.Context) {
	background.Repeat(ctx, pollInterval, func(context.Context) {
		f.pollUnlessWithin(0)
		stage := f.Stage()
		telemetry.UpgradePending(!stage.IsFinished() && !stage.IsAssumed)
	})
}

func (f *Follower) pollUnlessWithin(age time.Duration) {
	f.reading.Lock()
	defer f.reading.Unlock()
	if time.Since(f.last.Load().tried) < age {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), pollTimeout)
	defer cancel()
	_ = f.refresh(ctx) // An outage has its own metric, and no command changes the stage during one.
}

// Refresh reads the stage now. After an error, the last one that was read stands.
func (f *Follower) Refresh(ctx context.Context) error {
	f.reading.Lock()
	defer f.reading.Unlock()
	return f.refresh(ctx)
}

func (f *Follower) refresh(ctx context.Context) error {
	began := time.Now()
	stage, err := f.read(ctx)
	if err != nil {
		stage = f.last.Load().Stage
	}
	f.last.Store(&reading{Stage: stage, tried: began})
	return err
}
