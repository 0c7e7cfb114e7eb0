package web

import (
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/time/rate"

	"github.com/marina-freight/marina/pkg/tenant"
)

// throttle holds a token bucket for each tenant and client that was seen lately.
type throttle struct {
	mu      sync.Mutex
	buckets *simplelru.LRU[bucket, *rate.Limiter]
}

// bucket includes its rate, so that a reload keeps it unless the rate changed.
type bucket struct {
	tenant, client   string
	generation       int64
	perSecond, burst int
}

// take returns zero if a request may go ahead, or else how long to wait. The
// client's bucket comes first, so a client over its rate costs its tenant nothing.
func (th *throttle) take(t *tenant.Tenant, client string) time.Duration {
	if wait := th.draw(bucket{t.ID, client, t.Generation, t.Rate.PerClient, t.Rate.PerClient}); wait > 0 {
		return wait
	}
	return th.draw(bucket{t.ID, "", t.Generation, t.Rate.PerSecond, t.Rate.Burst})
}

func (th *throttle) draw(b bucket) time.Duration {
	if b.perSecond == 0 {
		return 0
	}
	th.mu.Lock()
	defer th.mu.Unlock()
	if th.buckets == nil {
		th.buckets, _ = simplelru.NewLRU[bucket, *rate.Limiter](50_000, nil) // fails only for a size below 1
	}
	limiter, ok := th.buckets.Get(b)
	if !ok {
		limiter = rate.NewLimiter(rate.Limit(b.perSecond), b.burst)
		th.buckets.Add(b, limiter)
	}
	if limiter.Allow() {
		return 0
	}
	return time.Second / time.Duration(b.perSecond)
}
