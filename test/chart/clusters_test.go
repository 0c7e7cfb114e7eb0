package chart

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	charts "helm.sh/helm/v4/pkg/chart"
	"helm.sh/helm/v4/pkg/chart/common"
	"helm.sh/helm/v4/pkg/engine"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/dynamic/fake"
	"k8s.io/client-go/kubernetes/scheme"
	gateway "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/marina-freight/marina/test/dashboards"
	"github.com/marina-freight/marina/test/rig"
)

func TestPrivateAuthoritiesAndServiceAnnotations(t *testing.T) {
	all := objects(t, production, everything)
	for _, name := range rig.Services() {
		pod := pods(all)[name].Spec
		c, volume := pod.Containers[0], pod.Volumes[len(pod.Volumes)-1]
		mount := c.VolumeMounts[len(c.VolumeMounts)-1]
		rig.Equal(t, name+" trusts the folder that it mounts",
			slices.Contains(c.Env, core.EnvVar{Name: "SSL_CERT_DIR", Value: mount.MountPath}) && mount.Name == volume.Name, true)
		sources := volume.Projected.Sources
		rig.Equal(t, "its sources", []string{sources[0].ConfigMap.Name, sources[1].Secret.Name}, "[authorities atlas]")
	}
	for _, service := range only[*core.Service](all) {
		rig.Equal(t, service.Name, service.Annotations["cloud.google.com/neg"], `{"ingress": true}`)
	}
	rig.Equal(t, "volumes by default", len(pods(objects(t, production))["boats"].Spec.Volumes), 2)
}

func TestATenantBelowAPathIsRoutedThere(t *testing.T) {
	for _, url := range []string{"https://example.com/Apps/marina", "https://example.com/Apps/marina/"} {
		all := objects(t, production, everything, fmt.Sprintf(
			`tenants: [{id: a, hosts: [example.com], public_url: %q, oidc: {issuer: "https://a", client_id: a}}]`, url))
		var ingress, routes []string
		for _, p := range only[*networking.Ingress](all)[0].Spec.Rules[0].HTTP.Paths {
			ingress = append(ingress, p.Path)
		}
		for _, rule := range only[*gateway.HTTPRoute](all)[0].Spec.Rules {
			for _, match := range rule.Matches {
				routes = append(routes, *match.Path.Value)
			}
		}
		const want = "[/Apps/marina/boats /Apps/marina/events /Apps/marina/webhooks " +
			"/Apps/marina/loads /Apps/marina/manifests /Apps/marina/plans /Apps/marina/track " +
			"/Apps/marina /Apps/marina/playlists /Apps/marina/songs]"
		rig.Equal(t, "Ingress", ingress, want)
		rig.Equal(t, "HTTPRoute", routes, want)
	}
}

// cluster answers the chart's lookups.
type cluster []runtime.Object

func (c cluster) GetClientFor(version, kind string) (dynamic.NamespaceableResourceInterface, bool, error) {
	resource := schema.GroupVersionResource{Version: version, Resource: strings.ToLower(kind) + "s"}
	return fake.NewSimpleDynamicClient(scheme.Scheme, c...).Resource(resource), true, nil
}

func (c cluster) install(values ...string) error {
	_, err := render(rig.Root(), func(chart charts.Charter, values common.Values) (map[string]string, error) {
		return engine.RenderWithClientProvider(chart, values, c)
	}, values)
	return err
}

func TestATrialRefusesAVolumeWhosePasswordItLacks(t *testing.T) {
	claim := &core.PersistentVolumeClaim{ObjectMeta: meta.ObjectMeta{Namespace: "marina", Name: "data-marina-mongodb-0"}}
	kept := &core.Secret{
		ObjectMeta: meta.ObjectMeta{Namespace: "marina", Name: "marina"},
		Data:       map[string][]byte{"mongodb-password": []byte("kept")},
	}
	if err := (cluster{claim}).install(Trial()); !strings.Contains(fmt.Sprint(err), "data-marina-mongodb-0 is left from") {
		t.Errorf("got the error %v", err)
	}
	rig.Equal(t, "in an empty cluster", cluster{}.install(Trial()), nil)
	rig.Equal(t, "with its own kept secret", cluster{claim, kept}.install(Trial()), nil)
	rig.Equal(t, "with a named secret", cluster{claim}.install(Trial(), "existingSecret: mine"), nil)
}

func TestTheNotesAskForTheReleaseLabel(t *testing.T) {
	notes := rig.Must(Render(production, everything))["NOTES.txt"]
	rig.Equal(t, "hints for the labelled monitor, and for the unlabelled rules",
		[]int{strings.Count(notes, "serviceMonitor.labels"), strings.Count(notes, "prometheusRule.labels")}, "[0 1]")
}

func TestPanelsUseOnlyValuesThatGrafanaKnows(t *testing.T) {
	// The builder leaves an enum empty unless it is set.
	empty := regexp.MustCompile(`"(\w*[mM]ode|sort|placement|type)": ""`)
	for path, text := range dashboards.Files() {
		rig.Equal(t, "empty enums in "+path, empty.FindAllString(text, -1), "[]")
		rig.Equal(t, "tooltips in "+path, strings.Count(text, `"mode": "multi"`), strings.Count(text, `"type": "timeseries"`))
	}
}
