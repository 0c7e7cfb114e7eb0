// Package batch lets goroutines that want the same scarce thing share a turn.
package batch

import (
	"runtime"
	"sync"
)

// Queues holds one queue of jobs for each key in use. The zero value is ready.
type Queues[K comparable, J any] struct {
	mu     sync.Mutex
	queues map[K]*queue[J]
}

type queue[J any] struct {
	turn  chan struct{}
	next  *round[J]
	users int
}

// round is the jobs that arrived while the previous round was running.
type round[J any] struct {
	jobs []J
	done chan struct{}
}

// Do returns once job has been run. The first caller of a round waits for the
// key's turn and then runs every job that has joined it meanwhile, so a caller
// waits for two rounds at most, however many others there are.
func (qs *Queues[K, J]) Do(key K, job J, run func([]J)) {
	q, r, first := qs.join(key, job)
	defer qs.leave(key, q)
	if !first {
		<-r.done
		return
	}
	defer close(r.done)
	q.turn <- struct{}{}
	defer func() { <-q.turn }()
	// Goroutines that are ready to run may be about to join.
	runtime.Gosched()
	qs.mu.Lock()
	q.next = nil
	qs.mu.Unlock()
	run(r.jobs)
}

func (qs *Queues[K, J]) join(key K, job J) (q *queue[J], r *round[J], first bool) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	if qs.queues == nil {
		qs.queues = map[K]*queue[J]{}
	}
	q = qs.queues[key]
	if q == nil {
		q = &queue[J]{turn: make(chan struct{}, 1)}
		qs.queues[key] = q
	}
	q.users++
	first = q.next == nil
	if first {
		q.next = &round[J]{done: make(chan struct{})}
	}
	q.next.jobs = append(q.next.jobs, job)
	return q, q.next, first
}

func (qs *Queues[K, J]) leave(key K, q *queue[J]) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	q.users--
	if q.users == 0 {
		delete(qs.queues, key)
	}
}
