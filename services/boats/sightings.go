package boats

import (
	"context"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// A wrong guess costs two writes, so after one this replica asks for a while.
const doubtFor = time.Minute

// sightings remembers where this replica last moved a load to, so that its next
// move need not ask. That is safe, because a berth that is out of date names an
// epoch that has ended. No answer to a client ever rests on a sighting.
type sightings struct {
	berths     *lru.Cache[sighted, api.Berth]
	doubtUntil atomic.Int64
}

type sighted struct {
	tenant string
	load   store.ID
}

func newSightings() *sightings {
	berths, _ := lru.New[sighted, api.Berth](10_000) // fails only for a size below 1
	return &sightings{berths: berths}
}

func (s *sightings) note(ctx context.Context, at api.Berth) {
	s.berths.Add(sighted{scope.From(ctx).Tenant, at.Load}, api.Berth{Load: at.Load, Carrier: at.Carrier, Epoch: at.Epoch})
}

// take returns a sighting of the load on a carrier, and forgets it.
func (s *sightings) take(ctx context.Context, load, carrier store.ID) (api.Berth, bool) {
	key := sighted{scope.From(ctx).Tenant, load}
	at, ok := s.berths.Peek(key)
	s.berths.Remove(key)
	return at, ok && at.Carrier == carrier && time.Now().UnixNano() > s.doubtUntil.Load()
}

func (s *sightings) doubt() { s.doubtUntil.Store(time.Now().Add(doubtFor).UnixNano()) }
