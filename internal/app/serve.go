package app

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/peer"
)

const shortestSecret = 16

// Ports has the flags of a process that runs in a pod of its own.
type Ports struct {
	Listen      string        `default:":8080" placeholder:"ADDRESS" help:"Address of the public port (default: ${default})."`
	AdminListen string        `default:":9090" placeholder:"ADDRESS" help:"Address of probes and metrics (default: ${default})."`
	DrainDelay  time.Duration `default:"0s" help:"Time to keep serving after SIGTERM, while routers catch up."`
}

// Serve runs one service.
type Serve struct {
	Service string `arg:"" enum:"boats,loads,owners,playlists,events,tenants" help:"One of ${enum}."`
	Ports
	InternalListen string            `default:":8081" placeholder:"ADDRESS" help:"Address that peers call (default: ${default})."`
	InternalSecret []string          `placeholder:"SECRET" help:"Secret of internal calls. The first is sent; any is accepted."`
	Peers          map[string]string `mapsep:"," placeholder:"NAME=URL,..." help:"Internal address of each deployed service."`
	DevProvider    string            `placeholder:"URL" help:"Address of a development provider, for tenants with no oidc."`
	StoreWait      time.Duration     `default:"0s" help:"Time to wait at start for MongoDB to answer."`
	Storage
	Serving
}

// Start starts the service and returns when it is ready.
func (s Serve) Start(ctx context.Context) (*Process, error) {
	entry := Table[slices.IndexFunc(Table, func(e Entry) bool { return e.Name == s.Service })]
	if err := s.check(entry); err != nil {
		return nil, err
	}
	return start(ctx, func(p *Process) (err error) {
		needOIDC := ""
		if s.DevProvider == "" {
			needOIDC = "--dev-provider names no development provider"
		}
		if p.front, err = s.front(s.Storage, strings.TrimSuffix(s.DevProvider, "/")+devprovider.Prefix, needOIDC); err != nil {
			return err
		}
		p.webhookAllow, err = parseRanges("--webhook-allow", s.WebhookAllow)
		if err != nil {
			return err
		}
		p.timeout, p.drainDelay = s.Timeout, s.DrainDelay
		public, err := s.openPorts(ctx, p, s.Pprof)
		if err != nil {
			return err
		}
		internal, err := p.listen(ctx, "--internal-listen", s.InternalListen)
		if err != nil {
			return err
		}
		p.peers = &peer.Client{URLs: s.Peers, Credential: s.InternalSecret[0], Transport: p.calls, Timeout: s.Timeout}
		svc, err := p.openService(ctx, s.Storage, entry, s.StoreWait)
		if err != nil {
			return err
		}
		if err := p.openIssuers(ctx, s.Storage, entry.Name); err != nil {
			return err
		}
		if err := p.guardIssuers(ctx); err != nil {
			return err
		}
		p.serve(internal, peer.NewHandler(s.InternalSecret, svc.Internal))
		p.serve(public, p.withHealth(p.publish(svc)))
		p.startUpkeep()
		slog.InfoContext(ctx, "serving", "component", entry.Name, "version", Version(),
			"public", p.URL, "internal", urlOf(internal),
			"peers", s.Peers, "data", s.place(), "tenants", len(p.front.Tenants.All()))
		return nil
	})
}

// check also trims the secrets and addresses, which often come from files.
func (s Serve) check(entry Entry) error {
	for i, secret := range s.InternalSecret {
		s.InternalSecret[i] = strings.TrimSpace(secret)
	}
	tooShort := func(secret string) bool { return len(secret) < shortestSecret }
	if len(s.InternalSecret) == 0 || slices.ContainsFunc(s.InternalSecret, tooShort) {
		return fmt.Errorf("set MARINA_INTERNAL_SECRET to the same secret of at least %d characters for every service",
			shortestSecret)
	}
	for name, address := range s.Peers {
		u, err := url.Parse(address)
		isURL := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
		isService := slices.ContainsFunc(Table, func(e Entry) bool { return e.Name == name })
		if !isURL || !isService {
			return fmt.Errorf("--peers: %s=%s is not a service and its URL, such as loads=http://127.0.0.1:8081", name, address)
		}
		s.Peers[name] = strings.TrimSuffix(address, "/")
	}
	for _, name := range entry.Calls {
		if s.Peers[name] == "" {
			return fmt.Errorf("%s calls %s; add %[2]s=URL to --peers", entry.Name, name)
		}
	}
	return nil
}

// openPorts serves the admin port at once, so that probes are answered during
// the start, and returns the public port for the caller to serve.
func (ports Ports) openPorts(ctx context.Context, p *Process, profiling bool) (net.Listener, error) {
	public, err := p.listen(ctx, "--listen", ports.Listen)
	if err != nil {
		return nil, err
	}
	admin, err := p.listen(ctx, "--admin-listen", ports.AdminListen)
	if err != nil {
		return nil, err
	}
	p.URL = urlOf(public)
	p.serve(admin, p.admin(profiling))
	return public, nil
}
