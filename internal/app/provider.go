package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/marina-freight/marina/internal/devprovider"
)

// Provider runs the development provider alone, for services that Serve runs.
type Provider struct {
	Ports
	SigningSecret string `placeholder:"SECRET" help:"Secret that the signing key follows from."`
	Config        string `placeholder:"FILE" help:"Tenants file. Without it, one tenant answers on every host."`
	AllowRemote   bool   `help:"Listen on an address that is not loopback."`
	Serving
}

// Start starts the provider and returns when it is ready.
func (d Provider) Start(ctx context.Context) (*Process, error) {
	if len(d.SigningSecret) < shortestSecret {
		return nil, fmt.Errorf("set MARINA_SIGNING_SECRET to a secret of at least %d characters", shortestSecret)
	}
	return start(ctx, func(p *Process) (err error) {
		p.timeout, p.drainDelay = time.Second, d.DrainDelay
		if p.front, err = d.front(Storage{Config: d.Config, Timeout: p.timeout}, "", ""); err != nil {
			return err
		}
		public, err := d.openPorts(ctx, p, d.Pprof)
		if err != nil {
			return err
		}
		if reason := refuseRemote(public, d.AllowRemote); reason != "" {
			return errors.New(reason)
		}
		provider, err := devprovider.New(d.SigningSecret, p.front, false)
		if err != nil {
			return err
		}
		p.serve(public, p.withHealth(p.belowBasePath(provider)))
		p.watchTenants()
		slog.WarnContext(ctx, "the development provider is serving, and signs in anyone", "public", p.URL)
		return nil
	})
}
