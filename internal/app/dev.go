package app

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/internal/sample"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
)

const demoUser = "captain"

const remoteWarning = "the development provider signs in anyone; listen on a loopback address, or pass --allow-remote"

// Dev runs every service in one process, behind the route table.
type Dev struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"ADDRESS" help:"Address of the API (default: ${default})."`
	Storage
	Serving
	Demo        bool `help:"Fill an empty tenant with a dock in kg and m3, and offer to sign captain in as its admin."`
	NoHistory   bool `help:"Leave out the events service, so that no history is kept."`
	AllowRemote bool `help:"Offer the development provider on an address that is not loopback."`
}

// Start starts the services and returns when they are ready.
func (d Dev) Start(ctx context.Context) (*Process, error) {
	if d.Demo && d.Config == "" && len(d.Units) == 0 {
		d.Units = []string{"kg", "m3"}
	}
	return start(ctx, func(p *Process) error {
		public, err := p.listen(ctx, "--listen", d.Listen)
		if err != nil {
			return err
		}
		// The services fetch keys from the provider as they would from any other.
		inside, err := p.listenInside(ctx)
		if err != nil {
			return err
		}
		p.URL, p.timeout = urlOf(public), d.Timeout
		if p.front, err = d.front(d.Storage, urlOf(inside)+devprovider.Prefix, refuseRemote(public, d.AllowRemote)); err != nil {
			return err
		}
		p.webhookAllow, err = parseRanges("--webhook-allow", append([]string{"127.0.0.0/8", "::1"}, d.WebhookAllow...))
		if err != nil {
			return err
		}
		leftOut := func(e Entry) bool {
			return (d.NoHistory && e.Name == api.Events) || (p.front.Tenants.Operator() == nil && e.Name == api.Tenants)
		}
		opened, err := p.openAll(ctx, d.Storage, slices.DeleteFunc(slices.Clone(Table), leftOut))
		if err != nil {
			return err
		}
		if err := p.guardIssuers(ctx); err != nil {
			return err
		}
		p.unserved, err = unservedTenants(ctx, p)
		if err != nil {
			return err
		}
		if d.MongoDB == "" {
			p.finishAlone(ctx)
		}
		services := map[string]http.Handler{}
		for name, svc := range opened {
			services[name] = p.publish(svc)
		}
		secret, err := d.signingSecret()
		if err != nil {
			return fmt.Errorf("cannot keep data in %s: %w", d.Data, err)
		}
		provider, err := devprovider.New(secret, p.front, d.Demo)
		if err != nil {
			return err
		}
		p.serve(inside, provider)
		p.serve(public, p.withHealth(p.belowBasePath(oneAddress(gateway(services), provider, p.admin(d.Pprof)))))
		p.startUpkeep()
		if !d.Demo {
			return nil
		}
		if d.Config == "" && len(p.unserved) > 0 {
			return fmt.Errorf("--demo: the store has %s; name their tenants file with --config, or use another store",
				strings.Join(p.unserved, ", "))
		}
		return demo(ctx, p, opened)
	})
}

// unservedTenants returns the tenants in the store that the process does not serve.
func unservedTenants(ctx context.Context, p *Process) ([]string, error) {
	if p.tables.OpenedWithShardDown() || p.directory != nil {
		return nil, nil
	}
	stored, _, err := p.tables.Tenants(ctx, p.tables.Names()...)
	served := p.front.Tenants.IDs()
	return slices.DeleteFunc(stored, func(id string) bool { return slices.Contains(served, id) }), err
}

// demo fills each tenant that uses the development provider and has nothing but owners.
func demo(ctx context.Context, p *Process, services map[string]*service.Service) error {
	for _, t := range p.front.Tenants.All() {
		empty := t.OIDC == nil
		for _, a := range archives([]*service.Service{services[api.Boats], services[api.Loads], services[api.Playlists]}) {
			n, err := a.Count(scope.WithTenant(ctx, t.ID), store.All)
			if err != nil {
				return err
			}
			empty = empty && n == 0
		}
		if !empty {
			continue
		}
		c := &sample.Client{Tenant: t, Address: func(string) string { return p.URL }}
		err := c.SignIn(ctx, demoUser)
		if err == nil {
			err = c.Demo(ctx)
		}
		if err != nil {
			return fmt.Errorf("--demo: %w", err)
		}
	}
	return nil
}

func refuseRemote(listener net.Listener, allowed bool) (reason string) {
	if allowed || listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
		return ""
	}
	return remoteWarning
}

// oneAddress does not use a ServeMux, which would redirect paths that are not clean.
func oneAddress(services, provider, admin http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch path := r.URL.Path; {
		case path == "/readyz", path == "/livez", path == "/metrics", strings.HasPrefix(path, "/debug/pprof/"):
			admin.ServeHTTP(w, r)
		case under(path, devprovider.Prefix):
			provider.ServeHTTP(w, r)
		default:
			services.ServeHTTP(w, r)
		}
	}
}

// signingSecret is kept in the data folder, so that tokens outlive a restart.
func (d Dev) signingSecret() (string, error) {
	path := filepath.Join(d.Data, "dev-provider.key")
	kept, err := os.ReadFile(path)
	if len(kept) > 0 || (err != nil && !errors.Is(err, os.ErrNotExist)) {
		return string(kept), err
	}
	secret := rand.Text()
	if err := os.MkdirAll(d.Data, 0o700); err != nil {
		return "", err
	}
	return secret, os.WriteFile(path, []byte(secret), 0o600)
}

// Banner says what a started process serves, and how to try it.
func (d Dev) Banner(p *Process) string {
	address := strings.NewReplacer("0.0.0.0", "localhost", "[::]", "localhost").Replace(p.URL)
	port := address[strings.LastIndex(address, ":"):]
	var b strings.Builder
	fmt.Fprintf(&b, "Marina is listening on %s\nData:   %s\n", address, d.place())
	tenants := p.front.Tenants.All()
	for _, t := range tenants[:min(len(tenants), 10)] {
		hosts := strings.ReplaceAll(strings.Join(t.Hosts, ", "), "*", "every host")
		fmt.Fprintf(&b, "Tenant: %s, with the %s API, on %s\n", t.ID, t.Profile.Name, hosts)
	}
	if d.MongoDB != "" && !p.formats.Stage().IsFinished() {
		b.WriteString("The store has an earlier format. Once no older replica is left, run marina upgrade --finish.\n")
	}
	if len(p.unserved) > 0 {
		fmt.Fprintf(&b, "The data also has %s, which only a tenants file that names it can serve; see --config.\n",
			strings.Join(p.unserved[:min(len(p.unserved), 10)], ", "))
	}
	if operator := p.front.Tenants.Operator(); operator != nil {
		fmt.Fprintf(&b, "Tenants are added at %s\n", cmp.Or(operator.PublicURL, "http://"+operator.Hosts[0]+port))
		tenants = append(slices.Clone(tenants), operator.Tenant)
	}
	first, curl, home := tenants[0], "curl -s", address
	if host := first.Hosts[0]; host != "*" {
		curl, home = curl+" -H 'Host: "+host+port+"'", "http://"+host+port
	}
	fmt.Fprintf(&b, "\nSign in at %s, or try:\n  %s %s", cmp.Or(first.PublicURL, home), curl, address)
	if first.OIDC == nil {
		mint := fmt.Sprintf("%s %s%s/mint -d sub=%s", curl, address, devprovider.Prefix, demoUser)
		if first.StaffOnly {
			mint += " -d role=dispatcher"
		}
		fmt.Fprintf(&b, "%s -H \"Authorization: Bearer $(%s)\"\n", first.Profile.Example(), mint)
	} else {
		b.WriteString("/openapi.json\n")
	}
	return b.String()
}
