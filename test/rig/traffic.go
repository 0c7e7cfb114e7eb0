package rig

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Traffic is workers that create, assign, edit and delete, each with boats and
// loads of its own. A worker repeats a request until it has an answer, so it
// knows exactly what must be stored.
type Traffic struct {
	// Requests counts those sent, and Failed those with a 5xx or no answer.
	Requests, Failed atomic.Int64

	workers  []*worker
	running  sync.WaitGroup
	stopping atomic.Bool
	strict   atomic.Bool
}

type worker struct {
	*Traffic
	c        Client
	random   *rand.Rand
	boats    []string
	loads    []string
	carrier  map[string]string
	volume   map[string]int
	deleted  []string
	problems []string
	slowest  time.Duration
	steps    atomic.Int64
	ended    atomic.Bool
}

// StartTraffic starts workers on an empty tenant of the unified API. They stop
// by themselves after an hour.
func StartTraffic(anyone Client, workers int, pause time.Duration) *Traffic {
	t, until := &Traffic{}, time.Now().Add(time.Hour)
	for i := range workers {
		w := &worker{
			Traffic: t, c: anyone.Bearer(anyone.Token(fmt.Sprint("worker-", i), 2*time.Hour)),
			random: rand.New(rand.NewPCG(1, uint64(i))), carrier: map[string]string{}, volume: map[string]int{},
		}
		t.workers = append(t.workers, w)
		t.running.Go(func() {
			for !t.stopping.Load() && w.problems == nil && time.Now().Before(until) {
				w.step()
				w.steps.Add(1)
				time.Sleep(pause)
			}
			w.ended.Store(true)
		})
	}
	anyone.T.Cleanup(t.Stop)
	return t
}

// Stop waits until each worker has the answer to its last request.
func (t *Traffic) Stop() {
	t.stopping.Store(true)
	t.running.Wait()
}

// WantRetryAfter makes any failure a problem, other than a 503 with Retry-After.
func (t *Traffic) WantRetryAfter() { t.strict.Store(true) }

// AwaitFlow waits until each worker has been served a request that it sent after now.
func (t *Traffic) AwaitFlow(test testing.TB) {
	test.Helper()
	var before []int64
	for _, w := range t.workers {
		before = append(before, w.steps.Load())
	}
	Eventually(test, 2*time.Minute, func() error {
		for i, w := range t.workers {
			if w.steps.Load() < before[i]+2 && !w.ended.Load() {
				return fmt.Errorf("worker %d is not being served", i)
			}
		}
		return nil
	})
}

// Slowest stops the traffic, and returns the longest wait for an answer.
func (t *Traffic) Slowest() (slowest time.Duration) {
	t.Stop()
	for _, w := range t.workers {
		slowest = max(slowest, w.slowest)
	}
	return slowest
}

// do wants a status. After a failure, a DELETE may find that it has been done.
func (w *worker) do(method, path, body string, want int) Response {
	c, until := w.c, time.Now().Add(2*time.Minute)
	if method == "POST" {
		// On other methods the key would make Go's client repeat them unseen.
		c = c.With("Idempotency-Key", Name())
	}
	for repeated := false; ; repeated = true {
		sent := time.Now()
		r := c.Do(method, path, body)
		w.slowest = max(w.slowest, time.Since(sent))
		w.Requests.Add(1)
		if (r.Status == 0 || r.Status > 500) && time.Now().Before(until) {
			if w.Failed.Add(1) <= 3 {
				w.c.T.Log(r)
			}
			if w.strict.Load() && (r.Status != 503 || r.Header.Get("Retry-After") == "") {
				w.problems = append(w.problems, fmt.Sprintf("%s\n want 503 with Retry-After", r))
			}
			time.Sleep(100 * time.Millisecond)
			continue
		}
		if r.Status != want && (!repeated || method != "DELETE" || r.Status != 404) {
			w.problems = append(w.problems, fmt.Sprintf("%s\n want %d", r, want))
		}
		return r
	}
}

func (w *worker) step() {
	if len(w.loads) < 6 {
		load := w.do("POST", "/loads", LoadBody, 201).ID()
		w.loads, w.volume[load] = append(w.loads, load), 3
		return
	}
	load := w.loads[w.random.IntN(len(w.loads))]
	if len(w.boats) < 2 {
		if w.carrier[load] != "" {
			w.boats = append(w.boats, w.do("POST", "/boats", BoatBody(), 201).ID())
			return
		}
		w.carrier[load] = w.do("POST", "/boats", BoatBody(`"loads":[`+load+`]`), 201).ID()
		w.boats = append(w.boats, w.carrier[load])
		return
	}
	boat := w.boats[w.random.IntN(len(w.boats))]
	switch roll := w.random.IntN(20); {
	case roll == 0:
		w.do("DELETE", "/boats/"+boat, "", 204)
		w.boats = slices.DeleteFunc(w.boats, func(b string) bool { return b == boat })
		w.deleted = append(w.deleted, "/boats/"+boat)
		for _, load := range w.aboard(boat) {
			delete(w.carrier, load)
		}
	case roll == 1:
		w.do("DELETE", "/loads/"+load, "", 204)
		w.loads = slices.DeleteFunc(w.loads, func(l string) bool { return l == load })
		w.deleted = append(w.deleted, "/loads/"+load)
	case roll < 4:
		w.volume[load]++
		w.do("PATCH", "/loads/"+load, fmt.Sprintf(`{"volume":%d}`, w.volume[load]), 200)
	case roll < 7:
		w.compare(boat, w.do("GET", "/boats/"+boat, "", 200))
	case w.carrier[load] == "":
		w.do("PUT", Aboard(boat, load), "", 204)
		w.carrier[load] = boat
	default:
		w.do("DELETE", Aboard(w.carrier[load], load), "", 204)
		delete(w.carrier, load)
	}
}

func (w *worker) aboard(boat string) []string {
	return slices.DeleteFunc(slices.Sorted(slices.Values(w.loads)), func(load string) bool { return w.carrier[load] != boat })
}

func (w *worker) compare(boat string, got Response) {
	if want := w.aboard(boat); !slices.Equal(slices.Sorted(slices.Values(got.Texts("loads", "id"))), want) {
		w.problems = append(w.problems, fmt.Sprintf("%s\n want the loads %v", got, want))
	}
}

// Verify stops the traffic, and returns an error unless all that was
// acknowledged is stored, nothing else is, and boats and loads agree.
func (t *Traffic) Verify() error {
	t.Stop()
	var problems []string
	loads, ashore := 0, 0
	for _, w := range t.workers {
		for _, boat := range w.boats {
			w.compare(boat, w.do("GET", "/boats/"+boat, "", 200))
		}
		for _, load := range w.loads {
			got := w.do("GET", "/loads/"+load, "", 200)
			if got.Text("carrier", "id") != w.carrier[load] || got.Text("volume") != fmt.Sprint(w.volume[load]) {
				w.problems = append(w.problems,
					fmt.Sprintf("%s\n want the carrier %q and the volume %d", got, w.carrier[load], w.volume[load]))
			}
		}
		for _, path := range w.deleted {
			w.do("GET", path, "", 404)
		}
		if got := w.do("GET", "/owners/me", "", 200); got.Text("boats_total") != fmt.Sprint(len(w.boats)) {
			w.problems = append(w.problems, fmt.Sprintf("%s\n want the boats %v", got, w.boats))
		}
		problems, loads, ashore = append(problems, w.problems...), loads+len(w.loads), ashore+len(w.aboard(""))
	}
	for path, want := range map[string]int{"/loads": loads, "/loads?carrier=none": ashore} {
		if got := t.workers[0].do("GET", path, "", 200); got.Text("total") != fmt.Sprint(want) {
			problems = append(problems, fmt.Sprintf("%s has a total of %s, want %d", path, got.Text("total"), want))
		}
	}
	if problems != nil {
		return fmt.Errorf("%s", strings.Join(problems, "\n"))
	}
	return nil
}

// Answered counts the requests that did not fail.
func (t *Traffic) Answered() int64 { return t.Requests.Load() - t.Failed.Load() }
