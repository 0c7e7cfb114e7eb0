package chart

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	monitoring "github.com/prometheus-operator/prometheus-operator/pkg/apis/monitoring/v1"
	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/client-go/kubernetes/scheme"
	security "k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
	gateway "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/test/dashboards"
	"github.com/marina-freight/marina/test/rig"
)

const production = `
mongodb: {existingSecret: mongodb}
tenants:
  - id: north
    hosts: [north.example.com, api.north.example.com]
    access: staff
    roles: {claim: realm_access.roles, dispatcher: [dispatch]}
    same_subs_as: ["https://old.example.com/"]
    oidc:
      issuer: https://login.example.com/
      discovery_url: http://keycloak.auth:8180/realms/north
      client_id: "0123"
      client_secret_file: /etc/marina-clients/north
      clients: []
      scopes: [organization]
      subject_claim: [uid, sub]
      required_claims: {hd: example.com, organization: [north], email_verified: true}
    quotas: {loads: 100000000}
  - {id: south_2, hosts: [south.example.com], profile: music, oidc: {issuer: "https://login.example.com/", audiences: [s]}}
`

const everything = `
existingSecret: mine
clientSecrets: clients
trustedCAs: {configMap: authorities, secret: atlas}
image: {tag: "2", pullSecrets: [{name: pull}]}
trustedProxies: [10.0.0.0/8, 192.168.0.0/16]
defaults:
  autoscaling: {enabled: true}
  env: [{name: MARINA_LOG_LEVEL, value: warn}]
  podAnnotations: {a: b}
  serviceAnnotations: {cloud.google.com/neg: '{"ingress": true}'}
  nodeSelector: {pool: web}
  tolerations: [{key: web, operator: Exists}]
services: {owners: {replicas: 3, autoscaling: {enabled: false}}}
ingress: {className: any, annotations: {a: b}, tls: {secretName: all}}
httpRoute: {enabled: true, parentRefs: [{name: gateway}]}
networkPolicy: {publicFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: ingress}}}]}
metrics: {serviceMonitor: {enabled: true, labels: {release: p}}, prometheusRule: {enabled: true}, dashboards: {enabled: true}}
tracing: {endpoint: "http://collector.monitoring:4318"}
test: {tokenSecret: token}
`

var valueSets = map[string][]string{
	"trial":      {Trial()},
	"production": {production},
	"everything": {production, everything},
	"operator":   {byAPI, "mongodb: {existingSecret: mongodb}"},
	"no playlists": {
		Trial(), "services: {playlists: {enabled: false}}\nmetrics: {annotations: false}\ntenants: [{id: a, hosts: ['*']}]",
	},
}

var decoder = func() runtime.Decoder {
	rig.Check(gateway.Install(scheme.Scheme))
	rig.Check(monitoring.AddToScheme(scheme.Scheme))
	return serializer.NewCodecFactory(scheme.Scheme, serializer.EnableStrict).UniversalDeserializer()
}()

// objects renders the chart, and decodes it strictly.
func objects(t *testing.T, values ...string) (all []runtime.Object) {
	t.Helper()
	files, err := Render(values...)
	if err != nil {
		t.Fatal(err)
	}
	for _, document := range Documents(files) {
		object, _, err := decoder.Decode([]byte(document), nil, nil)
		if err != nil {
			t.Fatalf("%v\n%s", err, document)
		}
		all = append(all, object)
	}
	return all
}

func only[T runtime.Object](all []runtime.Object) (some []T) {
	for _, object := range all {
		if object, ok := object.(T); ok {
			some = append(some, object)
		}
	}
	return some
}

func eachSet(t *testing.T, test func(t *testing.T, all []runtime.Object)) {
	for name, values := range valueSets {
		t.Run(name, func(t *testing.T) { test(t, objects(t, values...)) })
	}
}

// pods returns each kind of pod by its component.
func pods(all []runtime.Object) map[string]core.PodTemplateSpec {
	found := map[string]core.PodTemplateSpec{}
	add := func(pod core.PodTemplateSpec) { found[pod.Labels["app.kubernetes.io/component"]] = pod }
	for _, d := range only[*apps.Deployment](all) {
		add(d.Spec.Template)
	}
	for _, s := range only[*apps.StatefulSet](all) {
		add(s.Spec.Template)
	}
	for _, p := range only[*core.Pod](all) {
		add(core.PodTemplateSpec{ObjectMeta: p.ObjectMeta, Spec: p.Spec})
	}
	return found
}

func TestPodsAreRestrictedAndBounded(t *testing.T) {
	evaluator := rig.Must(policy.NewEvaluator(policy.DefaultChecks(), nil))
	restricted := security.LevelVersion{Level: security.LevelRestricted, Version: security.LatestVersion()}
	eachSet(t, func(t *testing.T, all []runtime.Object) {
		for name, pod := range pods(all) {
			result := policy.AggregateCheckResults(evaluator.EvaluatePod(restricted, &pod.ObjectMeta, &pod.Spec))
			if !result.Allowed {
				t.Errorf("%s: %s", name, result.ForbiddenDetail())
			}
			c := pod.Spec.Containers[0]
			rig.Equal(t, name+": token, hooks, requests, limits",
				[]any{
					*pod.Spec.AutomountServiceAccountToken, c.Lifecycle != nil,
					len(c.Resources.Requests), len(c.Resources.Limits),
				}, "[false false 2 2]")
			if probe := c.ReadinessProbe; probe != nil && probe.HTTPGet != nil {
				rig.Equal(t, name+" starts with its store, and stays in service without it",
					[]string{c.StartupProbe.HTTPGet.Path, probe.HTTPGet.Path}, "[/readyz /healthz]")
				rig.Equal(t, name+" is probed on the port that it serves", probe.HTTPGet.Port.IntVal, c.Ports[0].ContainerPort)
			}
			rig.Equal(t, name+" has all three probes",
				c.StartupProbe != nil && c.ReadinessProbe != nil && c.LivenessProbe != nil, name != "test")
		}
	})
}

func TestTheProgramUnderstandsItsSettings(t *testing.T) {
	var commands struct {
		Serve       app.Serve    `cmd:""`
		DevProvider app.Provider `cmd:""`
		Smoke       app.Smoke    `cmd:""`
	}
	eachSet(t, func(t *testing.T, all []runtime.Object) {
		for name, pod := range pods(all) {
			if name == "mongodb" {
				continue
			}
			c := pod.Spec.Containers[0]
			for _, env := range c.Env {
				t.Setenv(env.Name, env.Value)
			}
			parsed, err := kong.Must(&commands, kong.DefaultEnvars("MARINA"), kong.Vars{"profiles": ""}).Parse(c.Args)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			for _, env := range c.Env {
				reads := func(f *kong.Flag) bool { return slices.Contains(f.Envs, env.Name) }
				if strings.HasPrefix(env.Name, "MARINA_") && !slices.ContainsFunc(parsed.Flags(), reads) {
					t.Errorf("%s does not read %s", name, env.Name)
				}
			}
		}
	})
}

func TestTheTenantsFile(t *testing.T) {
	read := func(values ...string) []*tenant.Tenant {
		file := only[*core.ConfigMap](objects(t, values...))[0].Data["tenants.yaml"]
		return rig.Must(tenant.Open(rig.WithTenants(t, rig.Storage{}, file).Config, tenant.Rules{})).All()
	}
	north := read(production)[0]
	rig.Equal(t, "north", []any{north.PublicURL, north.OIDC.Issuer, north.OIDC.ClientID, north.Quotas.Loads},
		"[https://north.example.com https://login.example.com/ 0123 100000000]")
	rig.Equal(t, "its access", []any{north.StaffOnly, north.Roles.ByName, north.OIDC.Clients != nil, north.OIDC.RequiredClaims},
		"[true map[dispatch:dispatcher] true [{email_verified [true]} {hd [example.com]} {organization [north]}]]")
	rig.Equal(t, "services that may reach its provider from inside",
		strings.Count(rig.Must(Render(production))["networkpolicies.yaml"], "[{port: 8180}]"), len(rig.Table()))
	for _, name := range profile.Names() {
		only := read(Trial(), "tenants: [{id: a, hosts: [a], profile: "+name+"}]")[0]
		rig.Equal(t, "profile and public URL", only.Profile.Name+only.PublicURL, name)
	}
}

func TestRoutesFollowTheRouteTable(t *testing.T) {
	var want []string
	for _, host := range []string{"north.example.com", "api.north.example.com", "south.example.com"} {
		for _, e := range rig.Table() {
			for _, prefix := range e.Prefixes {
				want = append(want, fmt.Sprint(host, prefix, " marina-", e.Name, ":8080"))
			}
		}
	}
	all := objects(t, production, everything)
	var ingress, routes []string
	for _, rule := range only[*networking.Ingress](all)[0].Spec.Rules {
		for _, p := range rule.HTTP.Paths {
			rig.Equal(t, "path type and port", []any{*p.PathType, p.Backend.Service.Port.Name}, "[Prefix public]")
			ingress = append(ingress, fmt.Sprint(rule.Host, p.Path, " ", p.Backend.Service.Name, ":8080"))
		}
	}
	for _, route := range only[*gateway.HTTPRoute](all) {
		for _, host := range route.Spec.Hostnames {
			for _, rule := range route.Spec.Rules {
				for _, match := range rule.Matches {
					backend := rule.BackendRefs[0]
					routes = append(routes, fmt.Sprintf("%s%s %s:%d", host, *match.Path.Value, backend.Name, *backend.Port))
				}
			}
		}
	}
	slices.Sort(want)
	rig.Equal(t, "Ingress", slices.Sorted(slices.Values(ingress)), want)
	rig.Equal(t, "HTTPRoutes", slices.Sorted(slices.Values(routes)), want)
	rig.Equal(t, "TLS", only[*networking.Ingress](objects(t, production))[0].Spec.TLS,
		"[{[north.example.com api.north.example.com] marina-north-tls} {[south.example.com] marina-south-2-tls}]")
}

// TestNetworkPolicies applies the policies as a network plugin would. A name
// that is no component stands for a pod in the namespace of that name.
func TestNetworkPolicies(t *testing.T) {
	all := objects(t, Trial(), everything, byAPI)
	ours, policies := pods(all), only[*networking.NetworkPolicy](all)
	selects := func(s *meta.LabelSelector, set labels.Set) bool {
		return s != nil && rig.Must(meta.LabelSelectorAsSelector(s)).Matches(set)
	}
	admits := func(peers []networking.NetworkPolicyPeer, ports []networking.NetworkPolicyPort, other string, port int) bool {
		return slices.ContainsFunc(ports, func(p networking.NetworkPolicyPort) bool { return p.Port.IntValue() == port }) &&
			(len(peers) == 0 || slices.ContainsFunc(peers, func(p networking.NetworkPolicyPeer) bool {
				return selects(p.PodSelector, ours[other].Labels) ||
					selects(p.NamespaceSelector, labels.Set{"kubernetes.io/metadata.name": other})
			}))
	}
	reaches := func(from, to string, port int) bool {
		out, in := ours[from].Labels == nil, ours[to].Labels == nil
		for _, p := range policies {
			for _, rule := range p.Spec.Egress {
				out = out || (selects(&p.Spec.PodSelector, ours[from].Labels) && admits(rule.To, rule.Ports, to, port))
			}
			for _, rule := range p.Spec.Ingress {
				in = in || (selects(&p.Spec.PodSelector, ours[to].Labels) && admits(rule.From, rule.Ports, from, port))
			}
		}
		return out && in
	}
	for name, pod := range ours {
		rig.Equal(t, name+" is denied by default",
			[]any{selects(&policies[0].Spec.PodSelector, pod.Labels), policies[0].Spec.PolicyTypes}, "[true [Ingress Egress]]")
	}
	optional := []string{"owners playlists", "boats events", "loads events", "tenants playlists", "tenants events"}
	for _, e := range app.Table {
		for _, callee := range app.Table {
			calls := slices.Contains(e.Calls, callee.Name) || slices.Contains(optional, e.Name+" "+callee.Name)
			rig.Equal(t, e.Name+" calls "+callee.Name, reaches(e.Name, callee.Name, 8081), calls)
		}
		rig.Equal(t, "allowed for "+e.Name, []bool{
			reaches("ingress", e.Name, 8080), reaches("test", e.Name, 8080),
			reaches("monitoring", e.Name, 9090), reaches(e.Name, "monitoring", 4318),
			reaches(e.Name, "mongodb", 27017), reaches(e.Name, "dev-provider", 8080),
			reaches(e.Name, "outside", 443), reaches(e.Name, "dns", 53),
			reaches(e.Name, "atlas", 27015), reaches(e.Name, "atlas", 27016), reaches(e.Name, "atlas", 27017),
		}, slices.Repeat([]bool{true}, 11))
		rig.Equal(t, "denied for "+e.Name, []bool{
			reaches("ingress", e.Name, 8081), reaches("ingress", e.Name, 9090),
			reaches("outside", e.Name, 8080), reaches("test", e.Name, 8081),
			reaches(e.Name, "outside", 22), reaches("outside", "mongodb", 27017),
		}, make([]bool, 6))
	}
}

func TestReplicasAndOptionalParts(t *testing.T) {
	replicas := func(all []runtime.Object) map[string]int32 {
		counts := map[string]int32{}
		for _, d := range only[*apps.Deployment](all) {
			if counts[d.Name] = 0; d.Spec.Replicas != nil {
				counts[d.Name] = *d.Spec.Replicas
			}
		}
		return counts
	}
	plain, full := objects(t, production), objects(t, production, everything)
	rig.Equal(t, "by default", replicas(plain),
		"map[marina-boats:2 marina-events:2 marina-loads:2 marina-owners:2 marina-playlists:2]")
	rig.Equal(t, "with autoscalers", replicas(full),
		"map[marina-boats:0 marina-events:0 marina-loads:0 marina-owners:3 marina-playlists:0]")
	rig.Equal(t, "autoscalers", len(only[*autoscaling.HorizontalPodAutoscaler](full)), 4)
	rig.Equal(t, "secrets", []int{len(only[*core.Secret](plain)), len(only[*core.Secret](full))}, "[1 0]")
	for _, board := range only[*core.ConfigMap](full)[1:] {
		name := strings.TrimPrefix(board.Name, "marina-dashboard-") + ".json"
		rig.Equal(t, name, board.Data["marina-"+name] == rig.ReadFile("charts/marina/files/dashboards/"+name), true)
		rig.Equal(t, name+" is labelled", board.Labels["grafana_dashboard"], "1")
	}
	rig.Equal(t, "config maps", len(only[*core.ConfigMap](full)), 5)

	without := strings.Join(Documents(rig.Must(Render(valueSets["no playlists"]...))), "")
	rig.Equal(t, "mentions of playlists", strings.Count(without, "playlists"), 0)
	without = strings.Join(Documents(rig.Must(Render(Trial(), "services: {events: {enabled: false}}"))), "")
	rig.Equal(t, "mentions of events", strings.Count(without, "events"), 0)
	allowing := strings.Join(Documents(rig.Must(Render(Trial(), "webhookAllow: [10.1.0.0/16]"))), "")
	rig.Equal(t, "an allowed range, in the flag and in the policy", strings.Count(allowing, "10.1.0.0/16"), 2)
	warnings := func(values string) int { return strings.Count(rig.Must(Render(values))["NOTES.txt"], "WARNING") }
	rig.Equal(t, "warnings", []int{warnings(Trial()), warnings(production)}, "[3 1]") // south_2 is open
}

func TestAMistakeSaysWhatToSet(t *testing.T) {
	const staffWithNoRoles = "tenants: [{id: a, hosts: [a], access: staff, oidc: {issuer: 'https://a', client_id: a}}]"
	const operatorWithNoRoles = "operator: {host: a, oidc: {issuer: 'https://a', client_id: a}}\ntenantHosts: [b]"
	for want, values := range map[string][]string{
		"Set tenants":                       {},
		"set devProvider.enabled=true":      {production, "tenants: [{id: a, hosts: [a]}]"},
		"Set either mongodb.existingSecret": {production, "mongodb: {existingSecret: ''}"},
		"or mongodb.trial.enabled":          {production, "mongodb: {trial: {enabled: true}}"},
		"a is given twice":                  {Trial(), "tenants: [{id: a, hosts: [a]}, {id: b, hosts: [a]}]"},
		"Set its public_url":                {Trial(), "tenants: [{id: a, hosts: ['*']}]\ningress: {tls: {enabled: true}}"},
		"Set its roles":                     {Trial(), staffWithNoRoles},
		"only playlists and events can":     {Trial(), "services: {loads: {enabled: false}}"},
		"Set httpRoute.parentRefs":          {Trial(), "httpRoute: {enabled: true}"},
		"Set operator too":                  {Trial(), "tenantHosts: ['*']"},
		"Set operator.roles":                {Trial(), operatorWithNoRoles},
		"is the operator's host":            {Trial(), byAPI, "tenants: [{id: a, hosts: [admin.example.com]}]"},
		"No wildcard covers":                {Trial(), byAPI, "tenant_template: {hosts: ['api.{id}.example.com']}"},
		"Nothing is routed":                 {Trial(), "operator: {host: admin.example.com}"},
		"'profil' not allowed":              {Trial(), "tenants: [{id: a, hosts: [a], profil: music}]"},
		"'replica' not allowed":             {Trial(), "defaults: {replica: 3}"},
	} {
		if _, err := Render(values...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestGeneratedFilesAreCurrent(t *testing.T) {
	files := dashboards.Files()
	files["k8s/marina.yaml"] = Manifests()
	for path, want := range files {
		if rig.ReadFile(path) != want {
			t.Errorf("%s is out of date; run make generate", path)
		}
	}
}
