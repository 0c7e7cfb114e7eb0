package app

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/http/pprof"
	"runtime/debug"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const pingInterval = 2 * time.Second

// admin returns the probes and the metrics. Liveness depends on nothing, so
// that an outage of the store restarts no pod.
func (p *Process) admin(profiling bool) *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", telemetry.Metrics(Version()))
	mux.HandleFunc("GET /livez", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", p.readiness)
	if profiling {
		mux.HandleFunc("GET /debug/pprof/", pprof.Index)
		mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
		mux.HandleFunc("GET /debug/pprof/trace", pprof.Trace)
	}
	return mux
}

// withHealth adds /healthz to a public port, for any host, since load balancers
// probe that port by its address. Like /readyz?exclude=store, it ignores the store.
func (p *Process) withHealth(public http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/healthz" && (r.Method == http.MethodGet || r.Method == http.MethodHead) {
			answerProbe(w, p.ready.Load())
			return
		}
		public.ServeHTTP(w, r)
	}
}

// readiness says whether the process is serving and its store answers. A router
// should ask with ?exclude=store: all replicas lose their store together, and
// then only they can tell clients to try again.
func (p *Process) readiness(w http.ResponseWriter, r *http.Request) {
	excluded := r.URL.Query().Get("exclude") == "store"
	answerProbe(w, p.ready.Load() && (excluded || p.storesAnswer(r.Context())))
}

func answerProbe(w http.ResponseWriter, ready bool) {
	if !ready {
		http.Error(w, "not ready", http.StatusServiceUnavailable)
		return
	}
	_, _ = fmt.Fprintln(w, "ok")
}

func (p *Process) storesAnswer(ctx context.Context) bool {
	isDown := func(driver store.Driver) bool { return ping(ctx, driver, p.timeout/2) != nil }
	return !slices.ContainsFunc(slices.Collect(maps.Values(p.drivers)), isDown)
}

// watchStore keeps the metric of a service's store up to date, with or without traffic.
func (p *Process) watchStore(service string) {
	background.Repeat(p.work, pingInterval, func(ctx context.Context) {
		telemetry.StoreUp(service, ping(ctx, p.drivers[service], p.timeout) == nil)
	})
}

// version is set by the linker for releases.
var version string

// Version returns the release, or else the module version that Go recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return cmp.Or(version, "(devel)")
}
