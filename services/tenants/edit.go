package tenants

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file says what each request makes of a tenant's state. Nothing here is stored.

const (
	// wordFormat is the first that has tenants by API.
	wordFormat = 3
	// mostChanges is how many a record keeps. The log has them all.
	mostChanges = 100
)

func (s *server) replaced(ctx context.Context, current *record, in api.TenantInput) (directory.State, error) {
	settings := mergepatch.Object(in.Settings)
	// What cannot be read cannot be sent back, so it stays.
	if kept := secretOf(current.Settings); kept != "" && secretOf(settings) == "" && s.hasProvider(current, settings) {
		settings = mergepatch.Join(settings, `{"oidc":{"client_secret":`+kept+`}}`)
	}
	return s.edited(ctx, current, in, settings)
}

func (s *server) hasProvider(current *record, settings string) bool {
	t, _ := s.file.Operator().FromTemplate(current.Tenant, settings) // Its mistakes are reported later.
	return t.OIDC != nil
}

func (s *server) patched(ctx context.Context, current *record, in api.TenantInput) (directory.State, error) {
	if !current.Exists() {
		return directory.State{}, fault.TenantNotFound
	}
	// A tenant can be suspended even if its settings no longer fit the template.
	if len(in.Settings) == 0 {
		return s.edited(ctx, current, in, "")
	}
	return s.edited(ctx, current, in, mergepatch.Join(current.Settings, mergepatch.Object(in.Settings)))
}

// edited leaves the settings as they are if it is given none.
func (s *server) edited(ctx context.Context, current *record, in api.TenantInput, settings string) (directory.State, error) {
	state := current.State
	if in.ID != nil && *in.ID != current.Tenant {
		return state, fault.IDChanged.At("id", "must be the one in the path")
	}
	if current.Erasure != nil {
		return state, fault.TenantErasing
	}
	if settings != "" {
		if err := s.setSettings(current, &state, settings, secretOf(mergepatch.Object(in.Settings)) != ""); err != nil {
			return state, err
		}
	}
	if !current.Exists() {
		state = noted(ctx, state, "added", nil)
	} else if keys := changedKeys(current.Settings, state.Settings); len(keys) > 0 {
		state = noted(ctx, state, "changed", keys)
	}
	if in.Suspended != nil && *in.Suspended != state.Suspended {
		state.Suspended = *in.Suspended
		state = noted(ctx, state, map[bool]string{true: "suspended", false: "resumed"}[state.Suspended], nil)
	}
	return state, nil
}

func (s *server) setSettings(current *record, state *directory.State, settings string, givesSecret bool) error {
	if len(settings) > body.MaxBytes {
		return fault.BodyTooLarge.Withf("with those that the tenant has, its settings would pass it")
	}
	operator := s.file.Operator()
	t, err := operator.FromTemplate(current.Tenant, settings)
	if err != nil {
		return err
	}
	if hasSecret(settings) && !givesSecret && !hasSameProvider(operator, current, t) {
		return fault.InvalidAttribute.At("oidc.client_secret", "must be given again, or as null, when the provider changes")
	}
	for _, host := range t.Hosts {
		if other := operator.DeclaredAt(host); other != nil {
			return hostTaken(host, other.ID)
		}
	}
	// The hosts do not follow a later template, under which they could be another tenant's.
	hosts, err := json.Marshal(t.Hosts)
	state.Settings = mergepatch.Join(settings, `{"hosts":`+string(hosts)+`}`)
	if hasSecret(settings) {
		state.Settings = mergepatch.Join(state.Settings, providerOf(t))
	}
	state.Hosts = t.Hosts
	state.Terms = words.Tags(wordFormat, searched(t.ID, t.Hosts)...)
	return err
}

// providerOf returns the settings that keep a tenant with its provider, so that no later template sends its secret to another.
func providerOf(t *tenant.Tenant) string {
	issuer := mergepatch.At(t.Settings(), "oidc", "issuer")
	address := cmp.Or(mergepatch.At(t.Settings(), "oidc", "discovery_url"), mergepatch.Null)
	return `{"oidc":{"issuer":` + issuer + `,"discovery_url":` + address + `}}`
}

func searched(id string, hosts []string) []string { return append([]string{id}, hosts...) }

func secretOf(settings string) string { return mergepatch.At(settings, "oidc", "client_secret") }

func hasSecret(settings string) bool {
	return secretOf(settings) != "" && secretOf(settings) != mergepatch.Null
}

// hasSameProvider keeps an admin from reading a secret by having it sent to a server of their own.
func hasSameProvider(operator *tenant.Operator, current *record, next *tenant.Tenant) bool {
	former, _ := operator.FromTemplate(current.Tenant, current.Settings) // It may no longer be valid.
	return former.OIDC != nil && former.OIDC.Issuer == next.OIDC.Issuer && former.OIDC.DiscoveryURL == next.OIDC.DiscoveryURL
}

func changedKeys(before, after string) []string {
	members := slices.Concat(mergepatch.Members(before), mergepatch.Members(after))
	keys := lists.Distinct(lists.Map(members, func(m api.Extra) string { return m.Name }))
	canonical := func(settings, key string) string {
		value := jsontext.Value(mergepatch.At(settings, key))
		_ = value.Canonicalize() // fails only for a key that is absent
		return string(value)
	}
	return lists.Where(keys, func(key string) bool { return canonical(before, key) != canonical(after, key) })
}

func erasing(ctx context.Context, current *record) (directory.State, error) {
	state := current.State
	switch {
	case !state.Exists():
		return state, fault.TenantNotFound
	case !state.Suspended:
		return state, fault.TenantNotSuspended
	case state.Erasure != nil:
		return state, nil
	}
	state.Erasure = &directory.Erasure{}
	return noted(ctx, state, "erased", nil), nil
}

// noted returns the state with one more change in its history.
func noted(ctx context.Context, state directory.State, action string, keys []string) directory.State {
	change := api.TenantChange{Action: action, Author: scope.From(ctx).Actor, Time: time.Now().UTC(), Keys: keys}
	kept := state.History[max(0, len(state.History)+1-mostChanges):]
	state.History = append(slices.Clone(kept), change)
	state.Revision++
	return state
}
