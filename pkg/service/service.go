// Package service defines what a service is given and what it hands back, so
// that one program can run any of them, alone or together.
package service

import (
	"context"
	"net/netip"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// Env is what a service runs on.
type Env struct {
	DB       store.DB
	Peers    *peer.Client
	Verifier *auth.Verifier
	// Tenants, like Verifier, is nil for a command that serves nothing.
	Tenants *tenant.Registry
	// Directory, unless nil, has the tenants that are added by API.
	Directory *directory.Directory
	// WebhookAllow, unless nil, has the addresses that webhooks may reach besides the
	// public ones. It is a pointer so that an Env can be compared, as in the first release.
	WebhookAllow *[]netip.Prefix
}

// Service is a service that has opened its collections.
type Service struct {
	Public     web.Site
	Internal   []peer.Route
	Recoveries []saga.Recovery
	// Audits and Archives serve the commands check, export and import.
	Audits   []saga.Audit
	Archives []store.Archive
}

// Open is the constructor that each service's package exports.
type Open func(context.Context, Env) (*Service, error)
