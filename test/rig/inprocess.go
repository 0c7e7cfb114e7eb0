package rig

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// InProcess wires the real services together with no ports, for a test that
// stands between them and their store, or between one and another. Its one
// tenant answers under each profile, on the host of that profile's name.
type InProcess struct {
	timeout  time.Duration
	fronts   map[string]*web.Front
	provider http.Handler
}

// Transport is a function that carries requests.
type Transport func(*http.Request) (*http.Response, error)

// RoundTrip calls the function.
func (t Transport) RoundTrip(req *http.Request) (*http.Response, error) { return t(req) }

// Answer returns what a handler answers.
func Answer(handler http.Handler, req *http.Request) *http.Response {
	recorder := httptest.NewRecorder()
	handler.ServeHTTP(recorder, req)
	return recorder.Result()
}

// NewInProcess returns the wiring for a --timeout and some profiles.
func NewInProcess(timeout time.Duration, profiles ...string) *InProcess {
	p := &InProcess{timeout: timeout, fronts: map[string]*web.Front{}}
	toProvider := Transport(func(req *http.Request) (*http.Response, error) { return Answer(p.provider, req), nil })
	verifier := auth.NewVerifier(toProvider, "http://"+profiles[0]+devprovider.Prefix)
	for _, name := range profiles {
		tenants := Must(tenant.Open("", tenant.Rules{Profile: Must(profile.Named(name))}))
		p.fronts[name] = &web.Front{Tenants: tenants, Verifier: verifier, Deadline: 3 * timeout, Capacity: 1024}
	}
	p.provider = Must(devprovider.New(Secret, p.fronts[profiles[0]], false))
	return p
}

// Ingress returns a transport that serves the development provider, and gives any other request to its service.
func (p *InProcess) Ingress(serve func(service string, req *http.Request) (*http.Response, error)) Transport {
	return func(req *http.Request) (*http.Response, error) {
		if strings.HasPrefix(req.URL.Path, devprovider.Prefix) {
			return Answer(p.provider, req), nil
		}
		return serve(app.ServiceFor(req.URL.Path), req)
	}
}

// Instance is one replica of a service.
type Instance struct {
	Public, Internal http.Handler

	service *service.Service
}

// Open opens a replica. It calls the others through a transport, each on the host of its name.
func (p *InProcess) Open(e app.Entry, db store.Driver, calls http.RoundTripper) *Instance {
	peers := &peer.Client{URLs: map[string]string{}, Credential: Secret, Transport: calls, Timeout: p.timeout}
	for _, name := range Services() {
		peers.URLs[name] = "http://" + name
	}
	env := service.Env{DB: store.DB{Driver: db, Timeout: p.timeout}, Peers: peers, Tenants: Must(tenant.Open("", tenant.Rules{}))}
	svc := Must(e.Open(context.Background(), env))
	// Most replicas of a fault test never see most profiles, and routes take time to build.
	byHost := map[string]func() http.Handler{}
	for name, front := range p.fronts {
		byHost[name] = sync.OnceValue(func() http.Handler { return front.Handler(svc.Public) })
	}
	return &Instance{
		Public:   http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { byHost[req.Host]().ServeHTTP(w, req) }),
		Internal: peer.NewHandler([]string{Secret}, svc.Internal),
		service:  svc,
	}
}

// Recover runs the replica's recoveries until ctx ends.
func (i *Instance) Recover(ctx context.Context) {
	ctx = scope.With(ctx, scope.Scope{Service: i.service.Public.Service})
	saga.Watch(ctx, Must(tenant.Open("", tenant.Rules{})).IDs, i.service.Recoveries)
}
