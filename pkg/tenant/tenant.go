// Package tenant reads the tenants file, keeps it current, and finds the
// tenant that a host belongs to. It also checks the settings of a tenant that is added by API.
package tenant

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// anyHost matches every host that no other tenant names.
const anyHost = "*"

// longestHost is the longest name in DNS, with a port. A host can be repeated in every link of an answer.
const longestHost = 260

// Tenant is one organisation. It never changes; a reload makes a new one.
type Tenant struct {
	ID    string
	Hosts []string
	// PublicURL, unless empty, is the base of links, without a final slash.
	PublicURL string
	// BasePath is the path of PublicURL, such as "/marina", or empty.
	BasePath string
	Profile  *profile.Profile
	// MembersOnly is "access: members" or "access: staff", and StaffOnly is the latter.
	MembersOnly, StaffOnly bool
	Roles                  Roles
	// OIDC is nil for a tenant that uses the development provider.
	OIDC *OIDC
	// SameSubsAs lists earlier issuers whose subs are the same people as the present one's.
	SameSubsAs  []string
	CORSOrigins []string
	Rate        Rate
	Quotas      Quotas
	// HistoryDays is how long events are kept.
	HistoryDays int
	// TimeZone says when the tenant's days begin.
	TimeZone *time.Location
	// Generation and Suspended are only for a tenant that was added by API. See scope.Scope.
	Generation int64
	Suspended  bool

	settings string
}

const usualHistoryDays = 365

// Rate is in requests a second at one replica. Zero is no limit.
type Rate struct {
	PerSecond, Burst, PerClient int
}

// Quotas are the most boats and loads. Zero is no limit.
type Quotas struct {
	Boats, Loads int
}

// Rules are what a process asks of any tenants file.
type Rules struct {
	// Profile is the profile of a tenant that names none.
	Profile *profile.Profile
	// Units are those of a tenant that names none.
	Units api.Units
	// NeedOIDC, unless empty, says why no tenant may go without a provider.
	NeedOIDC string
}

// Registry holds the tenants that are in force.
type Registry struct {
	path    string
	rules   Rules
	source  []byte
	current atomic.Pointer[set]
}

type set struct {
	list         []*Tenant
	byID, byHost map[string]*Tenant
	operator     *Operator
}

// Open reads a tenants file. With no path, one tenant answers on every host.
func Open(path string, rules Rules) (*Registry, error) {
	r := &Registry{path: path, rules: rules}
	if path == "" {
		if rules.NeedOIDC != "" {
			return nil, fmt.Errorf("with no tenants file there is no identity provider, and %s", rules.NeedOIDC)
		}
		only := &Tenant{
			ID: "default", Hosts: []string{anyHost}, Profile: rules.Profile.WithUnits(rules.Units), Roles: developmentRoles,
			HistoryDays: usualHistoryDays, TimeZone: time.UTC,
		}
		r.current.Store(&set{list: []*Tenant{only}, byHost: map[string]*Tenant{anyHost: only}})
		return r, nil
	}
	source, err := os.ReadFile(path)
	if err == nil {
		err = r.load(source)
	}
	return r, err
}

func (r *Registry) load(source []byte) error {
	r.source = source
	tenants, err := parse(source, r.rules)
	if before := r.current.Load(); err == nil && before != nil && (before.operator == nil) != (tenants.operator == nil) {
		err = errors.New("the key operator is added or removed only by a restart")
	}
	telemetry.Config(err == nil)
	if err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	r.current.Store(tenants)
	warnOfSharedAudiences(tenants.operator.withSample(tenants.list))
	if warning := tenants.operator.sharing(); warning != "" {
		slog.Warn(warning)
	}
	return nil
}

// Watch applies changes of the file until ctx ends. It compares contents,
// which also notices a ConfigMap's swap of links, and it waits for two equal
// readings, so that it does not apply a file that is half written.
func (r *Registry) Watch(ctx context.Context) {
	previous := r.source
	for r.path != "" && background.Sleep(ctx, 500*time.Millisecond) == nil {
		source, unreadable := os.ReadFile(r.path)
		if bytes.Equal(source, previous) && !bytes.Equal(source, r.source) {
			if err := r.load(source); err != nil {
				const message = "the tenants file was rejected, and the last good one stays in force"
				slog.ErrorContext(ctx, message, "error", cmp.Or(unreadable, err))
			} else {
				slog.InfoContext(ctx, "tenants reloaded", "tenants", len(r.All()))
			}
		}
		previous = source
	}
}

// All returns the tenants in the order of the file.
func (r *Registry) All() []*Tenant { return r.current.Load().list }

// IDs returns the tenants' ids.
func (r *Registry) IDs() []string { return lists.Map(r.All(), func(t *Tenant) string { return t.ID }) }

// ByHost returns the file's tenant for a Host header, or the operator, or nil.
func (r *Registry) ByHost(header string) *Tenant {
	if len(header) > longestHost {
		return nil
	}
	tenants := r.current.Load()
	return cmp.Or(tenants.byHost[HostName(header)], tenants.byHost[anyHost])
}

// HostName returns a Host header as a tenant's Hosts have it, or "" if it is too long for that.
func HostName(header string) string {
	if len(header) > longestHost {
		return ""
	}
	if name, _, err := net.SplitHostPort(header); err == nil {
		header = name
	}
	return normalHost(header)
}

func normalHost(host string) string {
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}
