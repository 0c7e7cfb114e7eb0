package app

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

// Process is a running set of ports, stores and background work.
type Process struct {
	// URL is the address of the public port.
	URL string

	front      *web.Front
	calls      *http.Transport
	timeout    time.Duration
	drainDelay time.Duration
	asFound    bool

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
	if p.front != nil {
		p.working.Go(func() { p.front.Tenants.Watch(p.work) })
	}
	p.ready.Store(true)
	return p, nil
}

func (p *Process) listen(ctx context.Context, flag, address string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err
		}
		return nil, fmt.Errorf("cannot listen on %s (%w); choose another address with %s", address, err, flag)
	}
	p.listeners = append(p.listeners, listener)
	return listener, nil
}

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
		ReadTimeout:       10 * time.Second,
		WriteTimeout:      10*time.Second + 6*p.timeout,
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

// open opens a service and serves its internal port.
func (p *Process) open(ctx context.Context, e Entry, driver store.Driver, peers *peer.Client, credentials []string, internal net.Listener) (*service.Service, error) {
	p.drivers[e.Name] = driver
	env := service.Env{DB: store.DB{Driver: driver, Timeout: p.timeout, AsFound: p.asFound}, Peers: peers}
	if p.front != nil {
		env.Verifier = p.front.Verifier
	}
	svc, err := e.Open(ctx, env)
	if err == nil {
		p.serve(internal, peer.NewHandler(credentials, svc.Internal))
	}
	return svc, err
}

// openAll opens every service. They call each other over loopback, as they do in a cluster.
func (p *Process) openAll(ctx context.Context, storage Storage) (_ map[string]*service.Service, err error) {
	ports, services := map[string]net.Listener{}, map[string]*service.Service{}
	peers := &peer.Client{URLs: map[string]string{}, Credential: rand.Text(), Transport: p.calls, Timeout: p.timeout}
	for _, e := range Table {
		if ports[e.Name], err = p.listenInside(ctx); err != nil {
			return nil, err
		}
		peers.URLs[e.Name] = urlOf(ports[e.Name])
	}
	for _, e := range Table {
		driver, err := storage.open(ctx, e.Name, 0)
		if err == nil {
			services[e.Name], err = p.open(ctx, e, driver, peers, []string{peers.Credential}, ports[e.Name])
		}
		if err != nil {
			return nil, err
		}
	}
	return services, nil
}

// publish starts a service's background work, and returns the handler of its public port.
func (p *Process) publish(svc *service.Service) http.Handler {
	p.working.Go(func() { p.watchStore(svc.Public.Service) })
	p.working.Go(func() {
		saga.Watch(scope.With(p.work, scope.Scope{Service: svc.Public.Service}), p.front.Tenants.IDs, svc.Recoveries)
	})
	return p.front.Handler(svc.Public)
}

func (p *Process) watchProviders() {
	p.working.Go(func() { p.front.Verifier.Watch(p.work, p.front.Tenants) })
}

// Stop keeps serving while routers learn that the process is going, then lets
// the requests in progress finish, and closes the stores last.
func (p *Process) Stop(ctx context.Context) (err error) {
	p.draining.Store(true)
	if p.ready.Swap(false) {
		time.Sleep(p.drainDelay)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second+3*p.timeout)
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
