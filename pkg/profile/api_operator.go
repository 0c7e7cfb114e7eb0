package profile

import (
	"errors"
	"net/http"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// Operator returns the API of the operator's host. No tenant can choose it.
func Operator() *Profile { return &operator }

var operator = Profile{
	Name:      "operator",
	isUnified: true,
	pages:     pages{size: 20, total: "total", cursor: true},

	// It has every route that is declared for it. These differ from the usual.
	routes: routeTable{
		"PUT /tenants/{tenant_id}":    {alsoCreates: true},
		"DELETE /tenants/{tenant_id}": {status: http.StatusAccepted},
	},

	errors: answers{
		fault.TenantNotFound:     say(404, "No tenant with this id exists"),
		fault.TenantInFile:       say(409, "This tenant is declared in the tenants file, and is changed only there"),
		fault.TenantNotSuspended: say(409, "A tenant must be suspended before it is erased"),
		fault.TenantErasing:      say(409, "This tenant is being erased"),
		fault.HostTaken:          say(409, "A host is taken"),
	},
}

// operatorsTenants is made once the profiles are, since it names them.
func operatorsTenants(profiles []string) Resource[api.TenantInput, api.Tenant] {
	res := Resource[api.TenantInput, api.Tenant]{
		form: form[api.TenantInput]{
			closed: true, mayBeEmpty: true, ignored: []string{"source", "erasing", "problem", "changes", "usage", "self"},
			attributes: []attribute[api.TenantInput]{
				field(func(in *api.TenantInput) **string { return &in.ID })("id", tenantID).keptIfAbsent(),
				field(func(in *api.TenantInput) **bool { return &in.Suspended })("suspended", boolean).keptIfAbsent(),
			},
		},
		view: view[api.Tenant]{showText("id", func(t api.Tenant) string { return t.ID })},
	}
	for _, setting := range describeSettings(profiles, true) {
		res.form.attributes = append(res.form.attributes, setSetting(setting.key, *setting.value))
	}
	for _, setting := range describeSettings(profiles, false) {
		res.view = append(res.view, showSetting(setting.key, *setting.value))
	}
	res.view = append(res.view, tenantState...)
	return res
}

var tenantID = rule[string]{stringSchema, func(v jsontext.Value) (string, error) {
	id, _ := unquote(v)
	if v.Kind() != '"' {
		return "", errors.New("must be a text")
	}
	return id, nil
}}

// setSetting takes any value. The reader of the tenants file checks it, once it is laid over the template.
func setSetting(key string, described schema) attribute[api.TenantInput] {
	set := func(in *api.TenantInput, v jsontext.Value) error {
		compact := v.Clone()
		_ = compact.Compact() // the body has been parsed
		in.Settings = append(in.Settings, api.Extra{Name: key, JSON: string(compact)})
		return nil
	}
	return attribute[api.TenantInput]{key: key, schema: described, set: set, presence: kept}
}

func showSetting(key string, described schema) member[api.Tenant] {
	return member[api.Tenant]{
		key: key, schema: described,
		write:  func(w *writer, t api.Tenant) { w.raw(mergepatch.At(t.Settings, key)) },
		absent: func(t api.Tenant) bool { return mergepatch.At(t.Settings, key) == "" },
	}
}

// describeSettings has the keys of an entry in the tenants file. In a body, null removes one that the template has.
func describeSettings(profiles []string, inBody bool) object[schema] {
	type setting struct {
		key string
		schema
	}
	group := func(settings ...setting) schema {
		s := schema{Type: types{"object"}, Additional: noOthers}
		for _, each := range settings {
			if inBody {
				each.schema = schema{AnyOf: []schema{each.schema, {Type: types{"null"}}}}
			}
			s.add(each.key, each.schema, false)
		}
		return s
	}
	text, texts, count := stringSchema, listOf(stringSchema), schema{Type: types{"integer"}, Minimum: 1}
	const oneOrMore = `{"anyOf":[{"type":"string"},{"type":"array","items":{"type":"string"}},{"type":"null"}]}`
	oidc := []setting{
		{"issuer", text}, {"discovery_url", text}, {"audiences", texts}, {"client_id", text}, {"clients", texts}, {"scopes", texts},
		{"required_claims", schema{Type: types{"object"}, Additional: jsontext.Value(oneOrMore)}},
		{"subject_claim", schema{AnyOf: []schema{text, texts}}},
	}
	if inBody {
		oidc = append(oidc, setting{"client_secret", schema{Type: types{"string"}, Description: "It is never shown."}})
	}
	return group(
		setting{"hosts", texts},
		setting{"public_url", text},
		setting{"profile", oneOf(profiles...)},
		setting{"units", group(setting{"weight", text}, setting{"volume", text})},
		setting{"access", oneOf("documented", "members", "staff")},
		setting{"roles", group(setting{"claim", text}, setting{"viewer", texts}, setting{"dispatcher", texts}, setting{"admin", texts})},
		setting{"oidc", group(oidc...)},
		setting{"same_subs_as", texts},
		setting{"cors_origins", texts},
		setting{"rate", group(setting{"per_second", count}, setting{"burst", count}, setting{"per_client", count})},
		setting{"quotas", group(setting{"boats", count}, setting{"loads", count})},
		setting{"history_days", count},
		setting{"time_zone", text},
	).Properties
}

var tenantState = view[api.Tenant]{
	showOneOf("source", []string{"api", "file"}, func(t api.Tenant) string { return map[bool]string{false: "api", true: "file"}[t.InFile] }),
	showBool("suspended", func(t api.Tenant) bool { return t.Suspended }),
	showBool("erasing", func(t api.Tenant) bool { return t.Erasing }),
	sparse(showText, "problem", func(t api.Tenant) string { return t.Problem }),
	showObject("usage",
		showNumber("boats", func(t api.Tenant) int64 { return int64(t.Usage.Boats) }),
		showNumber("loads", func(t api.Tenant) int64 { return int64(t.Usage.Loads) }),
		showNumber("owners", func(t api.Tenant) int64 { return int64(t.Usage.Owners) }),
		sparse(showTime, "last_change", func(t api.Tenant) time.Time { return t.Usage.LastChange }).or("null"),
	).unless(func(t api.Tenant) bool { return t.Usage == nil }),
	showEach("changes", func(t api.Tenant) []api.TenantChange { return t.Changes }, showObject("",
		showOneOf("action", []string{"added", "changed", "suspended", "resumed", "erased"}, func(c api.TenantChange) string { return c.Action }),
		showText("author", func(c api.TenantChange) string { return c.Author }),
		showTime("timestamp", func(c api.TenantChange) time.Time { return c.Time }),
		showEach("keys", func(c api.TenantChange) []string { return c.Keys }, showText("", func(key string) string { return key })),
	)),
	{key: "self", schema: linkSchema, write: func(w *writer, t api.Tenant) { w.text(w.base + "/tenants/" + t.ID) }},
}
