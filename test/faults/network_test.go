package faults_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"path"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// fault is what happens to one store operation or internal call.
type fault string

const (
	none fault = ""
	// The sender of a lost message waits until its time is up, and that of a cut one fails at once.
	requestLost fault = "request lost"
	requestCut  fault = "request cut"
	replyLost   fault = "reply lost"
	replyCut    fault = "reply cut"
	duplicated  fault = "duplicated"
	// A late message, or a late copy of one, is held until the test releases it.
	late        fault = "late"
	lateCopy    fault = "late copy"
	crashBefore fault = "crash before"
	crashAfter  fault = "crash after"
)

var (
	faults     = []fault{requestLost, requestCut, replyLost, replyCut, duplicated, late, lateCopy, crashBefore, crashAfter}
	errNetwork = errors.New("the network failed")
)

// deliver is the only way from a replica to anything else.
func deliver[T any](ctx context.Context, from *replica, point string, effect func() (T, error)) (result T, err error) {
	w := from.world
	f, delay := w.judge(ctx, from, point)
	time.Sleep(delay)
	if f == crashBefore {
		w.crash(from)
	}
	if from.dead.Load() || ctx.Err() != nil {
		return result, errNetwork
	}
	if f == late || f == lateCopy {
		w.hold(func() { _, _ = effect() })
	}
	if f != requestLost && f != requestCut && f != late {
		result, err = effect()
	}
	switch f {
	case duplicated:
		// A proxy that repeats a call passes on the second answer. A database
		// that is sent a write twice answers as it did the first time.
		again, failure := effect()
		if _, isCall := any(again).(*http.Response); isCall {
			result, err = again, failure
		}
	case crashAfter:
		w.crash(from)
	case requestLost, replyLost, late:
		<-ctx.Done()
	}
	time.Sleep(delay)
	if from.dead.Load() || ctx.Err() != nil || f == requestCut || f == replyCut {
		return *new(T), errNetwork
	}
	return result, err
}

// RoundTrip carries a replica's internal calls.
func (r *replica) RoundTrip(req *http.Request) (*http.Response, error) {
	body := rig.Must(io.ReadAll(req.Body))
	return deliver(req.Context(), r, "call "+req.URL.Host+" "+path.Base(req.URL.Path), func() (*http.Response, error) {
		copied := req.Clone(context.Background())
		copied.Body = io.NopCloser(bytes.NewReader(body))
		to := r.world.pick(req.URL.Host)
		return to.serve(to.Internal, copied)
	})
}

func (r *replica) serve(handler http.Handler, req *http.Request) (*http.Response, error) {
	if r.dead.Load() {
		return nil, errNetwork
	}
	answer := rig.Answer(handler, req)
	if r.dead.Load() {
		return nil, errNetwork
	}
	return answer, nil
}
