// Package roster lets a service refer to owners without asking the owners
// service each time, and still never keep anything of one who was deleted.
package roster

import (
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
)

const (
	cacheFor = time.Minute
	// Note delays a request that does not need it by this much at most, and
	// after a failure it does nothing for a while.
	noteTimeout = time.Second
	notePause   = 5 * time.Second
)

// Directory registers people as owners, and remembers the answers for a while.
type Directory struct {
	register   func(context.Context, api.Person) (api.OwnerRef, error)
	cache      *lru.Cache[cacheKey, cacheEntry]
	pauseUntil atomic.Int64
	tenants    atomic.Pointer[[]string]
}

type cacheKey struct {
	tenant, sub string
	generation  int64
}

func keyOf(ctx context.Context, sub string) cacheKey {
	s := scope.From(ctx)
	return cacheKey{s.Tenant, sub, s.Generation}
}

type cacheEntry struct {
	owner api.OwnerRef
	since time.Time
}

// NewDirectory returns a directory that calls register for people it does not know.
func NewDirectory(register func(context.Context, api.Person) (api.OwnerRef, error)) *Directory {
	cache, _ := lru.New[cacheKey, cacheEntry](10_000) // fails only for a size below 1
	return &Directory{register: register, cache: cache}
}

// Remote returns a directory that asks the owners service.
func Remote(peers *peer.Client) *Directory {
	return NewDirectory(func(ctx context.Context, p api.Person) (api.OwnerRef, error) {
		return api.RegisterOwner.Do(ctx, peers, p)
	})
}

// Note registers the bearer of a valid token, if that can be done quickly.
func (d *Directory) Note(ctx context.Context, p api.Person) {
	if _, ok := d.cached(ctx, p.Sub); ok {
		return
	}
	if time.Now().UnixNano() < d.pauseUntil.Load() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, noteTimeout)
	defer cancel()
	if _, err := d.owner(ctx, p); fault.Unknown(err) {
		d.pauseUntil.Store(time.Now().Add(notePause).UnixNano())
		slog.WarnContext(ctx, "a caller was not registered as an owner", "error", err)
	}
}

// Forget makes the next use of a sub ask again.
func (d *Directory) Forget(ctx context.Context, sub string) {
	d.cache.Remove(keyOf(ctx, sub))
}

// forgetIfChanged forgets everyone when the file's tenants change, since one that has left may be erased and come back.
func (d *Directory) forgetIfChanged(tenants []string) {
	if former := d.tenants.Swap(&tenants); former != nil && !slices.Equal(*former, tenants) {
		d.cache.Purge()
	}
}

// owner returns a person's record, which may have been deleted since it was remembered.
func (d *Directory) owner(ctx context.Context, p api.Person) (api.OwnerRef, error) {
	if owner, ok := d.cached(ctx, p.Sub); ok {
		return owner, nil
	}
	asked := time.Now()
	owner, err := d.register(ctx, p)
	if err != nil {
		return api.OwnerRef{}, err
	}
	d.cache.Add(keyOf(ctx, p.Sub), cacheEntry{owner, asked})
	return owner, nil
}

func (d *Directory) cached(ctx context.Context, sub string) (api.OwnerRef, bool) {
	entry, ok := d.cache.Get(keyOf(ctx, sub))
	return entry.owner, ok && time.Since(entry.since) < cacheFor
}
