// Package tenants is the service that adds, changes, suspends and erases tenants. It answers only
// on the operator's host. No tenant's request needs it, as every process reads its collection.
package tenants

import (
	"context"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

type record = directory.Record

type server struct {
	*directory.Store
	// file and directory are nil for a command that serves nothing.
	file      *tenant.Registry
	directory *directory.Directory
	peers     *peer.Client
	// writeTimeout is how long a write can be on its way.
	writeTimeout time.Duration

	// Each of these belongs to one recovery.
	lastExpiry, lastCount time.Time
}

// Open opens the tenants service.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	s := &server{file: env.Tenants, directory: env.Directory, peers: env.Peers, writeTimeout: env.DB.Timeout}
	var err error
	if env.Directory != nil {
		s.Store = env.Directory.Store
	} else if s.Store, err = directory.OpenStore(ctx, env.DB); err != nil {
		return nil, err
	}
	svc := &service.Service{
		Public:   web.Site{Service: api.Tenants, API: s.routes(), SignedIn: func(context.Context, api.Person) {}},
		Audits:   []saga.Audit{saga.Stored(s.Records), saga.Pending(s.Records, s.settle), s.audit},
		Archives: []store.Archive{store.ArchiveOf(s.Records)},
	}
	if env.Directory != nil {
		svc.Recoveries = forOperator(saga.Recover(s.Records, s.settle), s.continueErasures, s.expireEvents, s.count)
	}
	return svc, nil
}

func forOperator(recoveries ...saga.Recovery) (wrapped []saga.Recovery) {
	for _, pass := range recoveries {
		wrapped = append(wrapped, func(ctx context.Context, _ []string) error {
			return pass(directory.AsOperator(ctx), []string{tenant.OperatorID})
		})
	}
	return wrapped
}

func (s *server) isDeployed(service string) bool { return s.peers.URLs[service] != "" }
