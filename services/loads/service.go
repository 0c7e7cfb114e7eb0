// Package loads is the service that owns loads. A load's document is the truth
// about which boat carries it, and a boat's list is a copy.
package loads

import (
	"context"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/outbox"
)

type server struct {
	loads   *store.Collection[*load]
	imports *store.Collection[*imported]
	steps   *store.Collection[*step]
	outbox  *outbox.Outbox[*load]
	peers   *peer.Client
	// reading is held while a manifest is read.
	reading sync.Mutex
}

// Open opens the loads service. It recovers the sagas of imports. The boats hold the intents of the others that it drives.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	spec := store.Spec{Name: "loads", Missing: fault.LoadNotFound, Format: 3, Previous: 2, Ranked: true}
	loads, err := store.Open[*load](ctx, env.DB, spec)
	if err != nil {
		return nil, err
	}
	imports, err := store.Open[*imported](ctx, env.DB, store.Spec{Name: "manifests", Missing: fault.ManifestNotFound, Since: 3})
	if err != nil {
		return nil, err
	}
	steps, err := store.Open[*step](ctx, env.DB, store.Spec{Name: "manifests_steps", Missing: noStep, Since: 3, Large: true})
	if err != nil {
		return nil, err
	}
	s := &server{loads: loads, imports: imports, steps: steps, outbox: outbox.Of(loads, env.Peers), peers: env.Peers}
	return &service.Service{
		Public:     web.Site{Service: api.Loads, API: s.routes(), SignedIn: roster.Remote(env.Peers).Note},
		Internal:   s.calls(),
		Recoveries: []saga.Recovery{saga.Migration(loads), saga.Recover(imports, s.finishSaga), s.outbox.Announce},
		Audits: []saga.Audit{
			saga.Stored(loads), saga.Stored(imports), saga.Stored(steps), saga.Pending(imports, s.finishSaga),
		},
		Archives: []store.Archive{store.ArchiveOf(loads), store.ArchiveOf(imports), store.ArchiveOf(steps)},
	}, nil
}

// needCargoFormat returns an error until the store has it.
func (s *server) needCargoFormat() error { return s.loads.Require(cargoFormat) }

// tombstones returns what is left of those of the loads that have been deleted.
func (s *server) tombstones(ctx context.Context, ids ...store.ID) (map[store.ID]lastMoves, error) {
	stored, err := s.loads.Epitaphs(ctx, ids)
	if err != nil {
		return nil, err
	}
	tombstones := map[store.ID]lastMoves{}
	for id, text := range stored {
		var moves lastMoves
		if err := json.Unmarshal([]byte(text), &moves); err != nil {
			return nil, err
		}
		tombstones[id] = moves
	}
	return tombstones, nil
}

// carriers asks, in one call, for the boats that carry some loads.
func (s *server) carriers(ctx context.Context, loads ...*load) (map[store.ID]api.BoatSummary, error) {
	aboard := lists.Where(loads, func(l *load) bool { return l.Carrier != ashore })
	if len(aboard) == 0 {
		return nil, nil
	}
	found, err := api.FindBoats.Do(ctx, s.peers, lists.Map(aboard, func(l *load) store.ID { return l.Carrier }))
	return lists.ByKey(found, func(b api.BoatSummary) store.ID { return b.ID }), err
}
