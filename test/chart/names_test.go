package chart

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/util/validation"
	gateway "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/marina-freight/marina/test/rig"
)

const bothWaysIn = "httpRoute: {enabled: true, parentRefs: [{name: gateway}]}\ningress: {tls: {enabled: true}}"

func TestEachTenantsObjectsHaveValidNamesOfTheirOwn(t *testing.T) {
	var hosts []string
	for i := range 33 {
		hosts = append(hosts, fmt.Sprint("h", i))
	}
	tenants := "tenants:\n- {id: many, hosts: [" + strings.Join(hosts, ", ") + "]}"
	for i, id := range []string{"many-2", "b", "b_", "b-", "b__", "c_d", "c-d", "e_f", "1e3", strings.Repeat("z", 63)} {
		tenants += fmt.Sprintf("\n- {id: %q, hosts: [t%d]}", id, i)
	}
	all := objects(t, Trial(), bothWaysIn, tenants)
	var routes, secrets []string
	served := 0
	for _, route := range only[*gateway.HTTPRoute](all) {
		routes, served = append(routes, route.Name), served+len(route.Spec.Hostnames)
		rig.Equal(t, route.Name+" has 1 to 16 hosts", len(route.Spec.Hostnames) > 0 && len(route.Spec.Hostnames) <= 16, true)
	}
	for _, tls := range only[*networking.Ingress](all)[0].Spec.TLS {
		secrets = append(secrets, tls.SecretName)
	}
	names := slices.Concat(routes, secrets)
	for _, name := range names {
		rig.Equal(t, name, validation.IsDNS1123Subdomain(name), "[]")
	}
	rig.Equal(t, "hosts, and different names", []int{served, len(slices.Compact(slices.Sorted(slices.Values(names))))}, "[43 24]")
	for _, kept := range []string{"many", "many-2", "b", "c-d", "e-f", "1e3", "b--tls", "c-d-tls", "e-f-tls"} {
		rig.Equal(t, "the name of "+kept, slices.Contains(names, "marina-"+kept), true)
	}
}

func TestAHostThatKubernetesWouldRefuseIsNamed(t *testing.T) {
	for _, host := range []string{"10.0.0.1", "-a.example.com", "a-.example.com", strings.Repeat("a.", 127) + "a"} {
		tenant := fmt.Sprintf("tenants: [{id: a, hosts: [%q]}]", host)
		_, err := Render(Trial(), tenant)
		rig.Equal(t, fmt.Sprint(err), strings.Contains(fmt.Sprint(err), host+" of the tenant a must be a DNS name"), true)
		objects(t, Trial(), tenant, "ingress: {enabled: false}")
	}
}

func TestARouteWaitsForALargeImport(t *testing.T) {
	for values, want := range map[string]string{"": "15m", "{request: 1h}": "1h", "{request: ''}": "", "null": ""} {
		if values != "" {
			values = "httpRoute: {timeouts: " + values + "}"
		}
		for _, rule := range only[*gateway.HTTPRoute](objects(t, Trial(), bothWaysIn, values))[0].Spec.Rules {
			var got gateway.Duration
			if rule.Timeouts != nil {
				got = *rule.Timeouts.Request
			}
			rig.Equal(t, values, got, want)
		}
	}
	_, err := Render(Trial(), "httpRoute: {timeouts: {request: 15 minutes}}")
	rig.Equal(t, fmt.Sprint(err), strings.Contains(fmt.Sprint(err), "timeouts/request"), true)
}

func TestAServicesPodHasAFolderForAPipedImport(t *testing.T) {
	for _, d := range only[*apps.Deployment](objects(t, production)) {
		pod := d.Spec.Template.Spec
		isFolder := func(v core.Volume) bool {
			isTmp := func(m core.VolumeMount) bool { return m.Name == v.Name && m.MountPath == "/tmp" && !m.ReadOnly }
			return v.EmptyDir != nil && slices.ContainsFunc(pod.Containers[0].VolumeMounts, isTmp)
		}
		rig.Equal(t, d.Name, slices.ContainsFunc(pod.Volumes, isFolder), true)
	}
}
