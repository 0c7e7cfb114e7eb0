package rig

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"
)

// Receiver is a webhook's other end, on loopback.
type Receiver struct {
	URL string
	t   testing.TB

	mu       sync.Mutex
	answer   http.HandlerFunc
	attempts []Delivery
}

// Delivery is a request that a Receiver got.
type Delivery struct {
	Header http.Header
	Body   string
	Event  Event
	// Taken says that the answer was 200.
	Taken bool
}

// NewReceiver starts a receiver that takes everything.
func NewReceiver(t testing.TB) *Receiver {
	r := &Receiver{t: t}
	server := httptest.NewServer(r)
	t.Cleanup(func() { server.CloseClientConnections(); server.Close() })
	r.URL = server.URL
	return r
}

// Refuse has a handler answer from now on. With nil, everything is taken again.
func (r *Receiver) Refuse(answer http.HandlerFunc) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.answer = answer
}

func (r *Receiver) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	body, _ := io.ReadAll(req.Body) // A sender that is killed leaves no event.
	d := Delivery{Header: req.Header, Body: string(body)}
	if json.Unmarshal(body, &d.Event) != nil {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	r.mu.Lock()
	answer := r.answer
	d.Taken = answer == nil
	r.attempts = append(r.attempts, d)
	r.mu.Unlock()
	if answer != nil {
		answer(w, req)
	}
}

// Attempts returns all requests so far.
func (r *Receiver) Attempts() []Delivery {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.attempts)
}

// AwaitAttempts waits until it has had n requests.
func (r *Receiver) AwaitAttempts(n int) {
	r.t.Helper()
	r.await(n, r.Attempts)
}

// Await waits until it has taken n events, and returns them. One that came twice running counts once.
func (r *Receiver) Await(n int) []Delivery {
	r.t.Helper()
	return r.await(n, func() []Delivery {
		taken := slices.DeleteFunc(r.Attempts(), func(d Delivery) bool { return !d.Taken })
		return slices.CompactFunc(taken, func(a, b Delivery) bool { return a.Event.ID == b.Event.ID })
	})
}

func (r *Receiver) await(n int, get func() []Delivery) (got []Delivery) {
	r.t.Helper()
	Eventually(r.t, 2*time.Minute, func() error {
		if got = get(); len(got) < n {
			return fmt.Errorf("the receiver has %d, want %d", len(got), n)
		}
		return nil
	})
	return got
}
