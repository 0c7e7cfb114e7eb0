package directory

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
)

// However many unknown hosts are asked for, a process sends the store 50 queries a second, of up to 200 each.
const (
	roundInterval = 20 * time.Millisecond
	roundsInHand  = 10
	mostInRound   = 200
)

// lookups finds the records that a process does not remember.
type lookups struct {
	stored *Store
	pace   *rate.Limiter

	mu sync.Mutex
	// next is the round that can still be joined, or nil.
	next *round
}

type round struct {
	// found has each tag that is asked for.
	found map[string]*Record
	err   error
	done  chan struct{}
}

func newLookups(stored *Store) *lookups {
	return &lookups{stored: stored, pace: rate.NewLimiter(rate.Every(roundInterval), roundsInHand)}
}

// find returns the tenant with the tag of a host or an id, or nil.
func (l *lookups) find(ctx context.Context, tag string) (*Record, error) {
	r, isFirst, err := l.join(tag)
	if err != nil {
		return nil, err
	}
	if isFirst {
		l.run(AsOperator(context.WithoutCancel(ctx)), r)
	}
	<-r.done
	return r.found[tag], r.err
}

func (l *lookups) join(tag string) (r *round, isFirst bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	isFirst = l.next == nil
	if isFirst {
		l.next = &round{found: map[string]*Record{}, done: make(chan struct{})}
	}
	if _, isAsked := l.next.found[tag]; !isAsked && len(l.next.found) == mostInRound {
		return nil, false, fault.Overloaded
	}
	l.next.found[tag] = nil
	return l.next, isFirst, nil
}

func (l *lookups) run(ctx context.Context, r *round) {
	defer close(r.done)
	time.Sleep(l.pace.Reserve().Delay())
	l.mu.Lock()
	l.next = nil
	l.mu.Unlock()
	r.err = l.read(ctx, r.found)
}

func (l *lookups) read(ctx context.Context, found map[string]*Record) error {
	ids, err := l.stored.IDsWith(ctx, slices.Collect(maps.Keys(found)))
	if err != nil {
		return err
	}
	records, err := l.stored.Records.GetMany(ctx, ids)
	for _, r := range records {
		// Its Hosts leave out those that it only asks for.
		for _, tag := range append(lists.Map(r.Hosts, HostTag), idTag(r.Tenant)) {
			if _, isAsked := found[tag]; isAsked && r.Exists() {
				found[tag] = r
			}
		}
	}
	return err
}
