// Package events is the service that owns the log of what has happened to loads and boats.
// It collects the events from their outboxes, shows them, and sends them to webhooks.
package events

import (
	"context"
	"net/http"
	"net/netip"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

type server struct {
	batches   *store.Collection[*batch]
	webhooks  *store.Collection[*webhook]
	peers     *peer.Client
	tenants   *tenant.Registry
	directory *directory.Directory
	client    *http.Client
	workers   workers

	// Each of these belongs to one recovery.
	lastExpiry time.Time
	failing    []string
}

// Open opens the events service.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	batches, err := store.Open[*batch](ctx, env.DB, store.Spec{Name: "events", Missing: fault.CursorExpired, Large: true})
	if err != nil {
		return nil, err
	}
	spec := store.Spec{Name: "webhooks", Missing: fault.WebhookNotFound, Format: 3, Previous: 1}
	webhooks, err := store.Open[*webhook](ctx, env.DB, spec)
	if err != nil {
		return nil, err
	}
	s := &server{batches: batches, webhooks: webhooks, peers: env.Peers, tenants: env.Tenants, directory: env.Directory}
	var allowed []netip.Prefix
	if env.WebhookAllow != nil {
		allowed = *env.WebhookAllow
	}
	s.client = newClient(allowed)
	return &service.Service{
		// Someone who only reads the feed or manages webhooks does not become an owner.
		Public: web.Site{Service: api.Events, API: s.routes(), SignedIn: func(context.Context, api.Person) {}},
		Internal: []peer.Route{
			api.CollectEvents.Serve(s.startCollecting), api.ReadHistory.Serve(s.readHistory),
			api.LastEvent.Serve(s.lastEvent), api.ExpireEvents.Serve(s.expireAsAsked),
		},
		Recoveries: []saga.Recovery{s.workers.run, s.resumeDeliveries, s.expire},
		Audits:     []saga.Audit{saga.Stored(batches), s.auditLog, saga.Stored(webhooks)},
		// The log comes last, so that it has whatever a webhook has been sent.
		Archives: []store.Archive{store.ArchiveOf(webhooks), store.ArchiveOf(batches)},
	}, nil
}
