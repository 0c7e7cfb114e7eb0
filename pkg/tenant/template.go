package tenant

import (
	"cmp"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/fault"
)

const (
	idPlaceholder = "{id}"
	// hostPlaceholder stands for the tenant's first host.
	hostPlaceholder = "{host}"

	mostHosts = 20
	// longestName is the longest in DNS.
	longestName = 253
)

// FromTemplate returns the tenant whose own settings, a JSON object, are laid over the template.
// With a fault.InvalidAttribute, which names each bad key, it returns what it could read.
func (o *Operator) FromTemplate(id, own string) (*Tenant, error) {
	var found mistakes
	settings := o.layOver(id, own)
	host := firstHost(settings, id)
	entry := node{Node: filledIn(nodeOf(settings), id, host), mistakes: &found, takesSecret: true}
	key := entry.mapping(settingKeys...)
	t := readTenant(id, key, o.rules)
	t.Hosts = readOwnHosts(key("hosts"))
	t.settings = withoutSecrets(jsonOf(entry.Node, false))
	t.OIDC.acceptOnlyOwnClients()
	o.checkApart(t, key("oidc"))
	if !ValidID(id) {
		found = append(found, mistake{path: "id", problem: badID})
	}
	for _, name := range secretSources {
		if given := at(own, "oidc", name); given != "" && given != mergepatch.Null {
			found = append(found, mistake{path: "oidc." + name, problem: "is for the tenants file alone; give client_secret"})
		}
	}
	return t, found.asFault()
}

func (o *Operator) layOver(id, own string) string {
	template := o.template
	valueIn := func(settings, key string) string {
		return strings.ReplaceAll(textAt(settings, "oidc", key), idPlaceholder, id)
	}
	isOwn := func(key string) bool {
		return at(own, "oidc", key) != "" && valueIn(own, key) != valueIn(o.template, key)
	}
	// What the template says of its provider must not be sent to another.
	if isOwn("issuer") {
		template = without(template, "discovery_url")
	}
	if slices.ContainsFunc([]string{"issuer", "discovery_url", "client_id", "client_secret"}, isOwn) {
		template = without(template, secretSources...)
	}
	settings := mergepatch.Apply(template, own)
	if at(settings, "access") == "" {
		settings = mergepatch.Apply(settings, `{"access":"staff"}`)
	}
	return settings
}

func firstHost(settings, id string) string {
	hosts := nodeOf(cmp.Or(at(settings, "hosts"), "[]")).Content
	if len(hosts) == 0 {
		return "example.com" // That there is none is the one mistake to report.
	}
	return normalHost(strings.ReplaceAll(strings.TrimSpace(hosts[0].Value), idPlaceholder, id))
}

func readOwnHosts(n node) (hosts []string) {
	for _, item := range n.someList() {
		switch host := readHost(item); {
		case host == anyHost:
			item.failf("can be %s only in the tenants file", anyHost)
		case len(host) > longestName:
			item.failf("must be at most %d characters long", longestName)
		case !slices.Contains(hosts, host):
			hosts = append(hosts, host)
		}
	}
	if len(hosts) > mostHosts {
		n.failf("may have at most %d items", mostHosts)
	}
	return hosts
}

// ByTemplate returns the tenant that a host would belong to if it had been added with no settings, or nil.
// It is for the development provider, which has no store.
func (o *Operator) ByTemplate(host string) *Tenant {
	for _, pattern := range nodeOf(cmp.Or(at(o.template, "hosts"), "[]")).Content {
		before, after, _ := strings.Cut(normalHost(pattern.Value), idPlaceholder)
		id := strings.TrimSuffix(strings.TrimPrefix(host, before), after)
		if t, err := o.FromTemplate(id, "{}"); err == nil && slices.Contains(t.Hosts, host) {
			return t
		}
	}
	return nil
}

// Settings returns the tenant's keys as a JSON object, without its id and its client's secret. It needs an operator.
func (t *Tenant) Settings() string { return t.settings }

func (ms mistakes) asFault() error {
	if len(ms) == 0 {
		return nil
	}
	fields := map[string]string{}
	for _, m := range ms {
		fields[m.path] = cmp.Or(fields[m.path], m.problem)
	}
	return &fault.Error{Code: fault.InvalidAttribute, Fields: fields}
}
