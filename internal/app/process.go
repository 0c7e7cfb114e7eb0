package app

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/marina-freight/marina/internal/issuers"
	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/upgrade"
	"github.com/marina-freight/marina/internal/upkeep"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// readTimeout is the time that a client has to send a request.
const readTimeout = 10 * time.Second

// Process is a running set of ports, stores and background work.
type Process struct {
	// URL is the address of the public port.
	URL string

	front        *web.Front
	calls        *http.Transport
	peers        *peer.Client
	timeout      time.Duration
	drainDelay   time.Duration
	noSetup      bool
	webhookAllow []netip.Prefix
	tables       upkeep.Tables
	issuers      *issuers.Memory
	formats      *upgrade.Store
	directory    *directory.Directory
	// file is the tenants file of a command that serves nothing, or nil.
	file *tenant.Registry
	// unserved has the stored tenants that the banner tells of.
	unserved []string

	ready, draining atomic.Bool
	listeners       []net.Listener
	servers         []*http.Server
	drivers         map[string]store.Driver // by service
	work            context.Context
	stopWork        context.CancelFunc
	working         sync.WaitGroup
}

// start runs setup, and releases whatever it had acquired if it fails.
func start(ctx context.Context, setup func(*Process) error) (*Process, error) {
	p := &Process{calls: peer.NewTransport(), drivers: map[string]store.Driver{}}
	p.work, p.stopWork = context.WithCancel(context.WithoutCancel(ctx))
	if err := setup(p); err != nil {
		_ = p.Stop(ctx) // the first error is the one that explains
		return nil, err
	}
	p.ready.Store(true)
	return p, nil
}

// listen opens the port that a flag names.
func (p *Process) listen(ctx context.Context, flag, address string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if op, ok := errors.AsType[*net.OpError](err); ok {
		err = op.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s (%w); choose another address with %s", address, err, flag)
	}
	p.listeners = append(p.listeners, listener)
	return listener, nil
}

// listenInside opens a port that only this process uses.
func (p *Process) listenInside(ctx context.Context) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err == nil {
		p.listeners = append(p.listeners, listener)
	}
	return listener, err
}

func urlOf(listener net.Listener) string { return "http://" + listener.Addr().String() }

// serve starts a server. Servers stop in reverse order, so start the public one last.
func (p *Process) serve(listener net.Listener, handler http.Handler) {
	server := &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// Closing an idle connection could race with a request on its way.
			if p.draining.Load() {
				w.Header().Set("Connection", "close")
			}
			handler.ServeHTTP(w, r)
		}),
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       readTimeout,
		WriteTimeout:      readTimeout + 2*requestDeadline(p.timeout),
		// Longer than proxies keep a connection idle, so that they close it first.
		IdleTimeout:    11 * time.Minute,
		MaxHeaderBytes: 32 << 10,
		ErrorLog:       slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	p.servers = append(p.servers, server)
	p.working.Go(func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			p.ready.Store(false)
			slog.Error("a port has stopped serving", "address", listener.Addr(), "error", err)
		}
	})
}

// openStore opens a service's database, unless it is open. The process closes it when it stops.
func (p *Process) openStore(ctx context.Context, storage Storage, name string, wait time.Duration) error {
	if p.drivers[name] != nil {
		return nil
	}
	driver, err := storage.open(ctx, name, wait)
	if err != nil {
		return err
	}
	p.drivers[name] = driver
	return p.tables.Add(driver)
}

func (p *Process) database(name string) store.DB {
	db := store.DB{Driver: p.drivers[name], Timeout: p.timeout, AsFound: p.noSetup}
	if p.directory != nil {
		db.Directory = p.directory
	}
	return db
}

// openService opens a service on its database, waiting as long as told for that to answer.
func (p *Process) openService(ctx context.Context, storage Storage, e Entry, wait time.Duration) (*service.Service, error) {
	if p.formats == nil {
		if err := p.openFormats(ctx, storage, e.Name, wait); err != nil {
			return nil, err
		}
		if err := p.openDirectory(ctx, storage, e.Name); err != nil {
			return nil, err
		}
	}
	if err := p.openStore(ctx, storage, e.Name, wait); err != nil {
		return nil, err
	}
	env := service.Env{DB: p.database(e.Name), Peers: p.peers, WebhookAllow: &p.webhookAllow}
	env.Tenants, env.Directory = p.file, p.directory
	env.DB.Formats = p.formats.Follower
	if p.front != nil {
		env.Verifier, env.Tenants = p.front.Verifier, p.front.Tenants
	}
	svc, err := e.Open(ctx, env)
	if err != nil {
		return nil, err
	}
	p.serveOperator(svc)
	return svc, checkHandlers(svc.Public)
}

// openAll opens some services. They call each other over loopback, as they do in a cluster.
func (p *Process) openAll(ctx context.Context, storage Storage, entries []Entry) (map[string]*service.Service, error) {
	ports := map[string]net.Listener{}
	p.peers = &peer.Client{URLs: map[string]string{}, Credential: rand.Text(), Transport: p.calls, Timeout: p.timeout}
	for _, e := range entries {
		port, err := p.listenInside(ctx)
		if err != nil {
			return nil, err
		}
		ports[e.Name] = port
		p.peers.URLs[e.Name] = urlOf(port)
	}
	services := map[string]*service.Service{}
	for _, e := range entries {
		svc, err := p.openService(ctx, storage, e, 0)
		if err != nil {
			return nil, err
		}
		p.serve(ports[e.Name], peer.NewHandler([]string{p.peers.Credential}, svc.Internal))
		services[e.Name] = svc
	}
	return services, p.openIssuers(ctx, storage, api.Owners)
}

// publish starts a service's background work, and returns the handler of its public port.
func (p *Process) publish(svc *service.Service) http.Handler {
	p.working.Go(func() { p.watchStore(svc.Public.Service) })
	p.working.Go(func() {
		saga.Watch(scope.With(p.work, scope.Scope{Service: svc.Public.Service}), p.front.Tenants.IDs, svc.Recoveries)
	})
	if svc.Public.Service == api.Owners {
		svc.Public.IsMisrouted = p.isOfPeer
	}
	return p.front.Handler(svc.Public)
}

func (p *Process) watchTenants() {
	p.working.Go(func() { p.front.Tenants.Watch(p.work) })
}

// startUpkeep starts the background work of a process that has services.
func (p *Process) startUpkeep() {
	p.watchTenants()
	p.working.Go(func() { p.formats.Watch(p.work) })
	if p.directory != nil {
		p.working.Go(func() { p.directory.Watch(p.work) })
	}
	p.working.Go(func() { p.tables.KeepPurging(p.work) })
	p.working.Go(func() { p.front.Verifier.Watch(p.work, p.front.Tenants) })
}

// Stop keeps serving while routers learn that the process is going, then lets
// the requests in progress finish, and closes the stores last.
func (p *Process) Stop(ctx context.Context) (err error) {
	p.draining.Store(true)
	if p.ready.Swap(false) {
		time.Sleep(p.drainDelay)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), readTimeout+requestDeadline(p.timeout))
	defer cancel()
	for _, server := range slices.Backward(p.servers) {
		// Shutdown would wait for a connection that was dialled and never used.
		p.calls.CloseIdleConnections()
		err = errors.Join(err, server.Shutdown(ctx))
	}
	for _, listener := range p.listeners {
		_ = listener.Close() // it is still open only if it was never served
	}
	p.stopWork()
	p.working.Wait()
	for _, driver := range p.drivers {
		err = errors.Join(err, driver.Close(ctx))
	}
	return err
}
