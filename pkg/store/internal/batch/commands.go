package batch

import (
	"context"
	"runtime"
	"sync"
	"time"
)

const (
	// maxWait is how long a command holds up the next one. After that it counts
	// as stuck, and must not cost the callers behind it their deadlines.
	maxWait = 25 * time.Millisecond
	maxJobs = 64
)

// Everyone is the key of callers who may share with any tenant.
const Everyone = ""

// Commands lets concurrent callers share a command to a server. A caller whose key has
// no command in flight sends one at once. Those who arrive meanwhile share the next one,
// so a read sees every write that came before it. The zero value is ready.
type Commands[K comparable, J any] struct {
	mu     sync.Mutex
	queues map[K]*commandQueue[J]
}

// commandQueue is the commands of one key. It exists while one has its turn.
type commandQueue[J any] struct {
	current *command[J]
	// open is the command that callers join. It is the current one until that is sent.
	open *command[J]
}

type command[J any] struct {
	callers []caller[J]
	send    func(context.Context, []J) error
	overdue *time.Timer
	done    chan struct{}
	err     error
}

type caller[J any] struct {
	ctx context.Context
	job J
}

// Do has send called with job among its jobs, and returns what send does. Send
// leaves each job's result in the job, which may be read only if Do returns nil.
// When ctx ends, Do returns, and the command goes on for the others.
func (cs *Commands[K, J]) Do(ctx context.Context, key K, job J, send func(context.Context, []J) error) error {
	c, first := cs.join(key, caller[J]{ctx, job}, send)
	if first {
		cs.stopJoining(key, c)
		if len(c.callers) == 1 {
			defer cs.finish(key, c)
			return send(ctx, []J{job})
		}
		go cs.run(key, c)
	}
	select {
	case <-c.done:
	case <-ctx.Done():
	}
	// Even if the command is done, it may have left out a job whose time was up.
	if err := ctx.Err(); err != nil {
		return err
	}
	return c.err
}

// join returns the caller's command, and whether the caller is to send it.
func (cs *Commands[K, J]) join(key K, who caller[J], send func(context.Context, []J) error) (c *command[J], first bool) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.queues == nil {
		cs.queues = map[K]*commandQueue[J]{}
	}
	q := cs.queues[key]
	if q == nil {
		q = &commandQueue[J]{}
		cs.queues[key] = q
	}
	if q.open == nil {
		q.open = &command[J]{send: send, done: make(chan struct{})}
	}
	c = q.open
	c.callers = append(c.callers, who)
	switch {
	case q.current == nil:
		q.current = c
		return c, true
	case len(c.callers) == 1:
		c.overdue = time.AfterFunc(maxWait, func() {
			cs.mu.Lock()
			defer cs.mu.Unlock()
			cs.start(key, q, c)
		})
	case len(c.callers) == maxJobs:
		cs.start(key, q, c)
		q.open = nil
	}
	return c, false
}

// start gives a command its turn, unless it has had it. It needs the lock.
func (cs *Commands[K, J]) start(key K, q *commandQueue[J], c *command[J]) {
	if q.open != c || q.current == c {
		return
	}
	q.current = c
	c.overdue.Stop()
	go func() {
		cs.stopJoining(key, c)
		cs.run(key, c)
	}()
}

// stopJoining closes a command to further callers.
func (cs *Commands[K, J]) stopJoining(key K, c *command[J]) {
	// Goroutines that are ready to run may be about to join. With none, this returns at once.
	runtime.Gosched()
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if q := cs.queues[key]; q != nil && q.open == c {
		q.open = nil
	}
}

func (cs *Commands[K, J]) run(key K, c *command[J]) {
	c.err = c.sendWaiting()
	cs.finish(key, c)
	close(c.done)
}

func (cs *Commands[K, J]) finish(key K, c *command[J]) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	switch q := cs.queues[key]; {
	case q == nil || q.current != c: // A later command has not waited for this one.
	case q.open != nil:
		cs.start(key, q, q.open)
	default:
		delete(cs.queues, key)
	}
}

// sendWaiting sends the jobs of the callers who still wait, with the latest of their deadlines.
func (c *command[J]) sendWaiting() error {
	jobs := make([]J, 0, len(c.callers))
	var latest time.Time
	bounded := true
	for _, who := range c.callers {
		if who.ctx.Err() != nil {
			continue
		}
		jobs = append(jobs, who.job)
		deadline, ok := who.ctx.Deadline()
		bounded = bounded && ok
		if deadline.After(latest) {
			latest = deadline
		}
	}
	if len(jobs) == 0 {
		return context.Canceled
	}
	ctx := context.WithoutCancel(c.callers[0].ctx)
	if bounded {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, latest)
		defer cancel()
	}
	return c.send(ctx, jobs)
}

// Reads lets concurrent callers who ask the same question share a command. The zero value is ready.
type Reads[Question comparable, Answer any] struct {
	commands Commands[Question, *Answer]
}

// Do returns what read does. Others may get the same answer, so it must not be changed.
func (rs *Reads[Q, A]) Do(ctx context.Context, question Q, read func(context.Context) (A, error)) (A, error) {
	own := new(A)
	err := rs.commands.Do(ctx, question, own, func(ctx context.Context, answers []*A) error {
		found, err := read(ctx)
		for _, answer := range answers {
			*answer = found
		}
		return err
	})
	if err != nil {
		var none A
		return none, err
	}
	return *own, nil
}
