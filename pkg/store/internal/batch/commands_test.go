package batch

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// server takes a time over each command, and notes when it got which jobs.
type server struct {
	Commands[string, string]
	began   time.Time
	takes   map[string]time.Duration // by a command's first job; otherwise 10 ms
	callers sync.WaitGroup

	mu       sync.Mutex
	sent     []string
	outcomes map[string]string
}

func (s *server) send(ctx context.Context, jobs []string) error {
	s.mu.Lock()
	s.sent = append(s.sent, fmt.Sprint(time.Since(s.began), jobs))
	s.mu.Unlock()
	takes, special := s.takes[jobs[0]]
	if !special {
		takes = 10 * time.Millisecond
	}
	select {
	case <-time.After(takes):
		return nil
	case <-ctx.Done():
		return errors.New("cut off")
	}
}

type call struct {
	key, job       string
	after, timeout time.Duration
}

func (s *server) call(c call) {
	time.Sleep(c.after)
	ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
	defer cancel()
	err := s.Do(ctx, c.key, c.job, s.send)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outcomes[c.job] = fmt.Sprint(time.Since(s.began), " ", err)
}

func TestSharingCommands(t *testing.T) {
	const ms, long = time.Millisecond, time.Hour
	for name, c := range map[string]struct {
		calls          []call
		takes          map[string]time.Duration
		sent, outcomes string
	}{
		"a lone caller does not wait": {
			calls: []call{{"k", "a", 0, long}, {"k", "b", 20 * ms, long}},
			sent:  "[0s [a] 20ms [b]]", outcomes: "map[a:10ms <nil> b:30ms <nil>]",
		},
		"nobody joins a command that was sent": {
			calls: []call{{"k", "a", 0, long}, {"k", "b", ms, long}, {"k", "c", 2 * ms, long}, {"k", "d", 11 * ms, long}},
			sent:  "[0s [a] 10ms [b c] 20ms [d]]", outcomes: "map[a:10ms <nil> b:20ms <nil> c:20ms <nil> d:30ms <nil>]",
		},
		"keys do not wait for each other": {
			calls: []call{{"k", "a", 0, long}, {"other", "b", ms, long}},
			sent:  "[0s [a] 1ms [b]]", outcomes: "map[a:10ms <nil> b:11ms <nil>]",
		},
		"a deadline ends only its own call": {
			calls: []call{{"k", "a", 0, long}, {"k", "b", ms, 12 * ms}, {"k", "c", 2 * ms, long}},
			sent:  "[0s [a] 10ms [b c]]", outcomes: "map[a:10ms <nil> b:13ms context deadline exceeded c:20ms <nil>]",
		},
		"a job whose time is up is not sent": {
			calls: []call{{"k", "a", 0, long}, {"k", "b", ms, ms}, {"k", "c", 3 * ms, long}},
			sent:  "[0s [a] 10ms [c]]", outcomes: "map[a:10ms <nil> b:2ms context deadline exceeded c:20ms <nil>]",
		},
		"a stuck command holds up the next only briefly, and no later one": {
			calls: []call{{"k", "a", 0, time.Second}, {"k", "b", ms, long}, {"k", "c", 50 * ms, long}},
			takes: map[string]time.Duration{"a": long},
			sent:  "[0s [a] 26ms [b] 50ms [c]]", outcomes: "map[a:1s cut off b:36ms <nil> c:60ms <nil>]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := &server{began: time.Now(), takes: c.takes, outcomes: map[string]string{}}
				for _, call := range c.calls {
					s.callers.Go(func() { s.call(call) })
				}
				s.callers.Wait()
				synctest.Wait()
				if sent, outcomes := fmt.Sprint(s.sent), fmt.Sprint(s.outcomes); sent != c.sent || outcomes != c.outcomes {
					t.Errorf("sent %s, want %s\ngave %s\nwant %s", sent, c.sent, outcomes, c.outcomes)
				}
				if len(s.queues) != 0 {
					t.Errorf("%d lanes were left", len(s.queues))
				}
			})
		})
	}
}
