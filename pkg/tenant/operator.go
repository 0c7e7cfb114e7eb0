package tenant

import (
	"cmp"
	"fmt"
	"log/slog"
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
func (o *Operator) readTemplate(n node) (sample *Tenant) {
	var found mistakes
	trial := node{Node: filledIn(n.Node, "example", "example.com"), path: n.path, line: n.line, mistakes: &found}
	key := trial.mapping(settingKeys...)
	sample = readTenant("example", key, o.rules)
	o.checkApart(sample, key("oidc"))
	for _, item := range key("hosts").list() {
		readHost(item)
	}
	*n.mistakes = append(*n.mistakes, slices.DeleteFunc(found, mistake.isOmission)...)
	if len(*n.mistakes) > 0 {
		return sample
	}
	written := n.mapping(settingKeys...)
	for _, item := range written("hosts").list() {
		if !strings.Contains(item.text(), idPlaceholder) {
			item.failf("must have %s in it, since a host has one tenant", idPlaceholder)
		}
	}
	o.template = jsonOf(n.Node, false)
	return sample
}

// warnOfSharedPeople is for a template under which a token for one tenant is good for all.
func (o *Operator) warnOfSharedPeople() {
	if o == nil {
		return
	}
	oidc := at(o.template, "oidc")
	rolesDecide := cmp.Or(textAt(o.template, "access"), "staff") == "staff"
	hasOwnRoles := rolesDecide && strings.Contains(at(o.template, "roles"), idPlaceholder)
	if oidc != "" && !strings.Contains(oidc, idPlaceholder) && !hasOwnRoles {
		slog.Warn(fmt.Sprintf("tenant_template has no %s in its oidc or its roles, so a token for one tenant "+
			"is good for all that do not give their own", idPlaceholder))
	}
}
