package tenant

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/profile"
)

// OperatorID stands for the operator wherever a tenant's id does. No tenant can have it.
const OperatorID = "_operator"

// Operator is what a tenants file says of tenants by API. It never changes; a reload makes a new one.
type Operator struct {
	// Tenant is how the operator's own host is served.
	*Tenant

	file  *set
	rules Rules
	// template is a JSON object, whose texts can have placeholders.
	template string
	// sample, unless nil, is a tenant that has only the template's settings.
	sample *Tenant
}

// Operator returns nil if the file has no such key.
func (r *Registry) Operator() *Operator { return r.current.Load().operator }

// Declared returns the file's tenant that has an id, or nil.
func (o *Operator) Declared(id string) *Tenant { return o.file.byID[id] }

// DeclaredAt returns the file's tenant that names a host, or the operator, or nil.
func (o *Operator) DeclaredAt(host string) *Tenant { return o.file.byHost[host] }

func readOperator(n node, file *set, rules Rules) *Operator {
	key := n.mapping("host", "public_url", "oidc", "roles")
	t := &Tenant{
		ID: OperatorID, Profile: profile.Operator(), MembersOnly: true, StaffOnly: true,
		Roles: developmentRoles, TimeZone: time.UTC,
	}
	t.PublicURL, t.BasePath = readPublicURL(key("public_url"))
	switch host := readHost(key("host")); {
	case !key("host").given():
		key("host").failf("is required")
	case host == anyHost:
		key("host").failf("must be one host, such as admin.example.com")
	default:
		t.Hosts = []string{host}
		file.byHost[host] = t
	}
	t.OIDC = readProvider(key("oidc"), rules)
	if t.OIDC != nil && !key("roles").given() {
		key("roles").failf("is required, because only holders of a role may see the tenants")
	}
	if t.OIDC != nil && key("roles").given() {
		t.Roles = readRoles(key("roles"))
	}
	t.OIDC.acceptOnlyOwnClients()
	return &Operator{Tenant: t, file: file, rules: rules, template: "{}"}
}

// acceptOnlyOwnClients is for a tenant that cannot know the clients of all the others that have its issuer.
func (o *OIDC) acceptOnlyOwnClients() {
	if o != nil && o.Clients == nil {
		o.Clients = o.Audiences
	}
}

// checkApart refuses a tenant whose tokens could be taken for the operator's.
func (o *Operator) checkApart(t *Tenant, oidc node) {
	if o == nil || o.OIDC == nil || t.OIDC == nil || o.OIDC.Issuer != t.OIDC.Issuer {
		return
	}
	own := slices.Concat(o.OIDC.Audiences, o.OIDC.Clients)
	for _, name := range lists.Distinct(slices.Concat(t.OIDC.Audiences, t.OIDC.Clients)) {
		if slices.Contains(own, name) {
			oidc.failf("%s is a client or an audience of the operator, and a tenant needs its own", name)
		}
	}
}

// readTemplate checks the template as if it were a tenant. What it leaves out, each body must give.
func (o *Operator) readTemplate(n node) {
	var found mistakes
	trial := node{Node: filledIn(n.Node, "example", "example.com"), path: n.path, line: n.line, mistakes: &found}
	key := trial.mapping(settingKeys...)
	o.sample = readTenant("tenant_template", key, o.rules)
	o.checkApart(o.sample, key("oidc"))
	for _, item := range key("hosts").list() {
		readHost(item)
	}
	*n.mistakes = append(*n.mistakes, slices.DeleteFunc(found, mistake.isOmission)...)
	if len(*n.mistakes) > 0 {
		return
	}
	written := n.mapping(settingKeys...)
	for _, item := range written("hosts").list() {
		if !strings.Contains(item.text(), idPlaceholder) {
			item.failf("must have %s in it, since a host has one tenant", idPlaceholder)
		}
	}
	o.template = jsonOf(n.Node, false)
	// An admin chooses a tenant's hosts, and must not choose where the template's secret goes.
	for _, name := range []string{"issuer", "discovery_url", "client_id"} {
		if strings.Contains(at(o.template, "oidc", name), hostPlaceholder) {
			written("oidc").failf("cannot have %s in its %s", hostPlaceholder, name)
		}
	}
}

// keepApart makes a tenant of the file accept only its own clients, if the operator or the template has its issuer too.
func (o *Operator) keepApart(t *Tenant) {
	if o == nil || t.OIDC == nil {
		return
	}
	for _, other := range []*Tenant{o.Tenant, o.sample} {
		if other != nil && other.OIDC != nil && other.OIDC.Issuer == t.OIDC.Issuer {
			t.OIDC.acceptOnlyOwnClients()
		}
	}
}

// withSample returns some tenants, and one that stands for those by API.
func (o *Operator) withSample(tenants []*Tenant) []*Tenant {
	if o == nil || o.sample == nil {
		return tenants
	}
	return append(slices.Clone(tenants), o.sample)
}

// sharing returns, unless it is empty, how the template makes one tenant's people something in another.
func (o *Operator) sharing() string {
	if o == nil || at(o.template, "oidc") == "" {
		return ""
	}
	differs := func(path ...string) bool { return strings.Contains(at(o.template, path...), idPlaceholder) }
	tokensDiffer := differs("oidc", "required_claims") || differs("oidc", "client_id") || differs("oidc", "audiences")
	switch {
	case differs("oidc", "issuer"):
		return ""
	case at(o.template, "roles") != "" && !differs("roles"):
		return "tenant_template has no {id} in its roles, so a role in one tenant is that role in the others"
	case !tokensDiffer && cmp.Or(textAt(o.template, "access"), "staff") != "staff":
		return "tenant_template has no {id} in its required_claims or its client, so a member of one tenant is a member of all"
	}
	return ""
}
