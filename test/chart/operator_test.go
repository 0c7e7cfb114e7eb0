package chart

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	gateway "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/test/rig"
)

const byAPI = `
operator:
  host: admin.example.com
  oidc: {issuer: "https://login.example.com/realms/ops", client_id: marina-ops}
  roles: {claim: roles, admin: [platform], viewer: [support]}
tenant_template:
  hosts: ["{id}.example.com"]
  units: {weight: kg, volume: m3}
  oidc: {issuer: "https://login.example.com/realms/docks", client_id: marina, required_claims: {organization: "{id}"}}
  roles: {claim: groups, admin: ["/{id}/admins"], dispatcher: ["/{id}/dispatch"]}
`

const withMongoDB = "mongodb: {existingSecret: mongodb}"

func TestTenantsByAPIHaveOneWildcardAndOneCertificate(t *testing.T) {
	all := objects(t, byAPI, withMongoDB, bothWaysIn, "tenantHosts: [boats.example.org]")
	ingress := only[*networking.Ingress](all)[0].Spec
	rig.Equal(t, "TLS", ingress.TLS, "[{[boats.example.org *.example.com] marina-tls}]")
	var hosts, routes []string
	for _, rule := range ingress.Rules {
		hosts = append(hosts, rule.Host)
		isForTenants := func(p networking.HTTPIngressPath) bool {
			return p.Path == "/tenants" && p.Backend.Service.Name == "marina-tenants"
		}
		rig.Equal(t, rule.Host+" has the service's path", slices.ContainsFunc(rule.HTTP.Paths, isForTenants), true)
	}
	for _, route := range only[*gateway.HTTPRoute](all) {
		routes = append(routes, fmt.Sprint(route.Name, route.Spec.Hostnames))
	}
	rig.Equal(t, "hosts", hosts, "[admin.example.com boats.example.org *.example.com]")
	rig.Equal(t, "routes", routes, "[marina.operator[admin.example.com] marina[boats.example.org *.example.com]]")

	elsewhere := objects(t, byAPI, withMongoDB, "operator: {host: admin.example.net}")
	rig.Equal(t, "TLS, with an operator that the wildcard does not cover",
		only[*networking.Ingress](elsewhere)[0].Spec.TLS, "[{[*.example.com admin.example.net] marina-tls}]")
}

func TestTheProgramReadsTheTemplateThatTheChartWrites(t *testing.T) {
	file := only[*core.ConfigMap](objects(t, byAPI, withMongoDB))[0].Data["tenants.yaml"]
	operator := rig.Must(tenant.Open(rig.File(t, file), tenant.Rules{})).Operator()
	north := rig.Must(operator.FromTemplate("north", "{}"))
	rig.Equal(t, "links", []string{operator.PublicURL, north.PublicURL}, "[https://admin.example.com https://north.example.com]")
	rig.Equal(t, "its people", []any{north.StaffOnly, north.OIDC.RequiredClaims, north.Roles.ByName},
		"[true [{organization [north]}] map[/north/admins:admin /north/dispatch:dispatcher]]")
}

func TestAListThatAClusterWouldRefuseIsRefusedWithTheWayOut(t *testing.T) {
	listOf := func(n int, more string) string {
		var values strings.Builder
		values.WriteString(withMongoDB + "\n" + more + "\ntenants:\n")
		for i := range n {
			fmt.Fprintf(&values, "- {id: dock-%d, hosts: [dock-%[1]d.example.com], access: staff, "+
				"oidc: {issuer: 'https://login.example.com/realms/docks', client_id: dock-%[1]d}, "+
				"roles: {claim: groups, admin: [/dock-%[1]d/admins], dispatcher: [/dock-%[1]d/dispatch]}}\n", i)
		}
		return values.String()
	}
	for object, values := range map[string]string{
		"Ingress": listOf(2350, ""), "ConfigMap": listOf(5000, "ingress: {enabled: false}"),
	} {
		_, err := Render(values)
		wayOut := "the " + object + " is larger than a cluster accepts. Set operator and tenant_template"
		rig.Equal(t, fmt.Sprint(err), strings.Contains(fmt.Sprint(err), wayOut), true)
	}

	const etcdTakes = 1536 << 10
	ingress := only[*networking.Ingress](objects(t, listOf(2300, "")))[0]
	rig.Equal(t, fmt.Sprint("etcd takes the largest that is rendered, of ", ingress.Size()), ingress.Size() < etcdTakes, true)
}
