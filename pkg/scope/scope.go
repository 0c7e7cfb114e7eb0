// Package scope carries, in a context, whom a piece of work is done by and for.
package scope

import (
	"context"
	"time"
)

// Scope names the service at work, the tenant it works for and the request
// that caused the work. Stores, internal calls and logs all read it.
type Scope struct {
	Service string
	Tenant  string
	// Generation, unless zero, tells a tenant from any other that has had its id. Only those added by API have one.
	Generation int64
	Request    string
	// Actor is the sub of the person who began a change, if they had a token.
	Actor string
	// TimeZone is the tenant's, in a client's request.
	TimeZone *time.Location
}

type key struct{}

// With returns a context that carries s.
func With(ctx context.Context, s Scope) context.Context {
	return context.WithValue(ctx, key{}, s)
}

// WithTenant returns a context for the same service's work for another tenant.
func WithTenant(ctx context.Context, tenant string) context.Context {
	s := From(ctx)
	if s.Tenant != tenant {
		s.Tenant = tenant
		s.Generation = 0
	}
	return With(ctx, s)
}

// WithActor returns a context for the same work on behalf of a person.
func WithActor(ctx context.Context, sub string) context.Context {
	s := From(ctx)
	s.Actor = sub
	return With(ctx, s)
}

// From returns the scope of ctx, which is empty if it has none.
func From(ctx context.Context) Scope {
	s, _ := ctx.Value(key{}).(Scope)
	return s
}
