package rig

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/internal/upkeep"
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
	// file has that tenant, or else an operator.
	file     *tenant.Registry
	verifier *auth.Verifier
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
	p := newInProcess(timeout, Must(tenant.Open("", tenant.Rules{})), profiles[0])
	for _, name := range profiles {
		p.fronts[name] = p.newFront(Must(tenant.Open("", tenant.Rules{Profile: Must(profile.Named(name))})))
	}
	p.provider = Must(devprovider.New(Secret, p.fronts[profiles[0]], false))
	return p
}

// NewOperatorsInProcess returns the wiring for OperatorFile. Its store's tables must have all the methods of a driver's.
func NewOperatorsInProcess(t testing.TB, timeout time.Duration) *InProcess {
	file := Must(tenant.Open(File(t, OperatorFile), tenant.Rules{Profile: Must(profile.Named("unified"))}))
	p := newInProcess(timeout, file, "admin.test")
	p.provider = Must(devprovider.New(Secret, p.newFront(p.file), false))
	return p
}

func newInProcess(timeout time.Duration, file *tenant.Registry, providersHost string) *InProcess {
	p := &InProcess{timeout: timeout, fronts: map[string]*web.Front{}, file: file}
	toProvider := Transport(func(req *http.Request) (*http.Response, error) { return Answer(p.provider, req), nil })
	p.verifier = auth.NewVerifier(toProvider, "http://"+providersHost+devprovider.Prefix)
	return p
}

func (p *InProcess) newFront(tenants *tenant.Registry) *web.Front {
	return &web.Front{Tenants: tenants, Verifier: p.verifier, Deadline: 3 * p.timeout, Capacity: 1024}
}

// Table returns the services that it needs.
func (p *InProcess) Table() []app.Entry {
	if p.file.Operator() != nil {
		return app.Table
	}
	return Table()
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
	env     service.Env
}

// Open opens a replica. It calls the others through a transport, each on the host of its name.
func (p *InProcess) Open(e app.Entry, db store.Driver, calls http.RoundTripper) *Instance {
	peers := &peer.Client{URLs: map[string]string{}, Credential: Secret, Transport: calls, Timeout: p.timeout}
	for _, other := range p.Table() {
		peers.URLs[other.Name] = "http://" + other.Name
	}
	i := &Instance{env: service.Env{DB: store.DB{Driver: db, Timeout: p.timeout}, Peers: peers, Tenants: p.file}}
	if p.file.Operator() == nil {
		p.openForProfiles(i, e)
	} else {
		p.openForOperator(i, e)
	}
	i.Internal = peer.NewHandler([]string{Secret}, i.service.Internal)
	return i
}

func (p *InProcess) openForProfiles(i *Instance, e app.Entry) {
	i.service = Must(e.Open(context.Background(), i.env))
	// Most replicas of a fault test never see most profiles, and routes take time to build.
	byHost := map[string]func() http.Handler{}
	for name, front := range p.fronts {
		byHost[name] = sync.OnceValue(func() http.Handler { return front.Handler(i.service.Public) })
	}
	i.Public = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { byHost[req.Host]().ServeHTTP(w, req) })
}

func (p *InProcess) openForOperator(i *Instance, e app.Entry) {
	front, own := p.newFront(p.file), noting{i.env.DB.Driver, map[string]contract.Table{}}
	front.Directory = directory.New(Must(directory.OpenStore(context.Background(), i.env.DB)), p.file)
	i.env.Directory, i.env.DB.Directory, i.env.DB.Driver = front.Directory, front.Directory, own
	i.service = Must(e.Open(context.Background(), i.env))
	upkeep.ServeOperator(i.service, front.Directory, func() map[string]contract.Table { return own.tables })
	i.Public = front.Handler(i.service.Public)
}

// noting is a driver that notes the tables which a service opens.
type noting struct {
	store.Driver
	tables map[string]contract.Table
}

func (n noting) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	table, err := n.Driver.Table(ctx, name, keyed)
	n.tables[name] = table.(contract.Table)
	return table, err
}

// Recover runs the replica's background work until ctx ends.
func (i *Instance) Recover(ctx context.Context) {
	var following sync.WaitGroup
	defer following.Wait()
	if i.env.Directory != nil {
		following.Go(func() { i.env.Directory.Watch(ctx) })
	}
	saga.Watch(scope.With(ctx, scope.Scope{Service: i.service.Public.Service}), i.env.Tenants.IDs, i.service.Recoveries)
}
