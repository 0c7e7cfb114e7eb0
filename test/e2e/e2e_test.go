// Package e2e_test installs the chart on a cluster, in a namespace that it
// makes and removes. "make e2e" runs it.
package e2e_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/conformance"
	"github.com/marina-freight/marina/test/rig"
)

// mongod is a server of the test's own, for a cluster that cannot pull the trial's image.
const mongod = `
apiVersion: v1
kind: Secret
metadata: {name: mongod}
stringData: {uri: "mongodb://mongod:27017/marina?replicaSet=rs"}
---
apiVersion: v1
kind: Service
metadata: {name: mongod}
spec: {clusterIP: None, publishNotReadyAddresses: true, selector: {app: mongod}, ports: [{port: 27017}]}
---
apiVersion: v1
kind: Pod
metadata: {name: mongod, labels: {app: mongod}}
spec:
  securityContext: {runAsNonRoot: true, runAsUser: 65532, seccompProfile: {type: RuntimeDefault}}
  containers:
    - name: mongod
      image: %s
      imagePullPolicy: IfNotPresent
      args: [--bind_ip_all, --nounixsocket, --dbpath=/data, --replSet=rs, --wiredTigerCacheSizeGB=0.25]
      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
      readinessProbe: {tcpSocket: {port: 27017}, periodSeconds: 1}
      volumeMounts: [{name: data, mountPath: /data}]
  volumes: [{name: data, emptyDir: {}}]
`

type cluster struct {
	*testing.T
	namespace string
}

func (c cluster) run(input, program string, args ...string) string {
	c.Helper()
	cmd := exec.Command(program, append(args, "--namespace", c.namespace)...)
	cmd.Dir, cmd.Stdin = rig.Root(), strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if err != nil {
		state, _ := exec.Command("kubectl", "get", "pods,events", "--namespace", c.namespace).CombinedOutput()
		c.Fatalf("%s: %v\n%s\n%s", cmd, err, out, state)
	}
	return strings.TrimSpace(string(out))
}

func (c cluster) kubectl(args string) string {
	c.Helper()
	return c.run("", "kubectl", strings.Fields(args)...)
}

// helm installs or upgrades, with a tenant for each profile, and more values if given.
func (c cluster) helm(verb string, profiles []string, more ...string) {
	c.Helper()
	image := os.Getenv("MARINA_E2E_IMAGE")
	colon := strings.LastIndex(image, ":")
	values := fmt.Sprintf("image: {repository: %q, tag: %q}\ndefaults: {resources: {requests: {cpu: 20m}}}\ntenants:\n",
		image[:max(colon, 0)], image[colon+1:])
	for _, name := range profiles {
		values += fmt.Sprintf("- {id: %s, hosts: [%s], profile: %[1]s}\n", name, c.host(name))
	}
	if os.Getenv("MARINA_E2E_MONGOD_IMAGE") != "" {
		values += "mongodb: {existingSecret: mongod, trial: {enabled: false}}\n"
	}
	args := []string{
		verb, "marina", "charts/marina", "-f", "charts/marina/values-trial.yaml", "-f", "-", "--wait", "--timeout=8m",
	}
	c.run(values, "helm", append(args, more...)...)
}

func (c cluster) host(tenant string) string { return tenant + "." + c.namespace + ".test" }

// tenant waits until every pod behind the ingress serves a tenant.
func (c cluster) tenant(name string) rig.Client {
	client := rig.NewClient(c, "http://"+os.Getenv("MARINA_E2E_INGRESS")).Host(c.host(name))
	rig.Eventually(c, 3*time.Minute, func() error {
		for range 30 {
			for path, want := range map[string]int{
				"/boats/1/x/y/z": 404, "/loads/1/x": 404, "/songs/1/x": 404, "/owners/1/x": 404, "/dev/authorize": 200,
			} {
				if r := client.Get(path); r.Status != want || (want == 404 && r.Text("code") != "route_not_found") {
					return errors.New(r.String())
				}
			}
		}
		return nil
	})
	return client
}

func TestCluster(t *testing.T) {
	if os.Getenv("MARINA_E2E_INGRESS") == "" {
		t.Skip("skipped: this test needs a cluster; see make e2e")
	}
	c := cluster{t, "marina-e2e-" + strings.ToLower(rig.Name()[:6])}
	c.kubectl("create namespace " + c.namespace)
	t.Cleanup(func() { c.kubectl("delete namespace --wait=false " + c.namespace) })
	c.kubectl("label namespace " + c.namespace + " pod-security.kubernetes.io/enforce=restricted")
	if image := os.Getenv("MARINA_E2E_MONGOD_IMAGE"); image != "" {
		c.startMongod(image)
	}

	profiles := []string{"unified", "fleet"}
	c.helm("install", profiles)
	t.Log("helm install --wait\n" + c.kubectl("get deployments"))
	unified, fleet := c.tenant("unified"), c.tenant("fleet")
	_, logs, _ := strings.Cut(c.run("", "helm", "test", "marina", "--logs"), "Phase:")
	t.Log("helm test:", logs)
	secret := c.secret()
	t.Run("internal routes and metrics are out of reach", func(t *testing.T) { intrude(t, fleet.In(t).Bearer(secret)) })

	traffic := rig.StartTraffic(unified, 4, 10*time.Millisecond)
	replace := func(how string, do func()) {
		old := c.pods()
		do()
		c.kubectl("wait --for=delete --timeout=3m " + strings.Join(old, " "))
		t.Logf("%s replaced all %d pods; %d of %d requests have failed",
			how, len(old), traffic.Failed.Load(), traffic.Requests.Load())
		rig.Equal(t, "failed requests", traffic.Failed.Load(), 0)
	}
	replace("helm upgrade", func() { c.helm("upgrade", profiles, "--set", restarted) })
	rig.Equal(t, "the internal secret is kept", c.secret() == secret, true)
	next := rig.Name() + rig.Name()
	for _, list := range []string{secret + "," + next, next + "," + secret, next} {
		replace("a step of rotating the secret", func() {
			c.kubectl(`patch secret marina -p {"stringData":{"internal-secret":"` + list + `"}}`)
			c.kubectl("rollout restart deployment -l app.kubernetes.io/instance=marina")
		})
	}

	for range 3 {
		for _, name := range []string{"boats", "loads"} {
			c.kubectl("delete pods --force --grace-period=0 -l app.kubernetes.io/component=" + name)
			c.kubectl("rollout status --timeout=3m deployment/marina-" + name)
		}
	}
	if err := traffic.Verify(); err != nil {
		t.Fatal(err)
	}
	t.Logf("after force-deleting the boats and loads pods three times, nothing is lost and boats and loads agree; "+
		"%d of %d requests were repeated",
		traffic.Failed.Load(), traffic.Requests.Load())

	c.loseTheStore(unified)

	before := c.pods()
	c.helm("upgrade", append(profiles, "music"), "--set", restarted)
	music := c.tenant("music")
	rig.Equal(t, "pods after adding a tenant", c.pods(), before)
	rig.Equal(t, "the rotated secret is kept", c.secret() == next, true)
	t.Run("fleet conforms", func(t *testing.T) { conformance.Run(t, fleet, "fleet") })
	t.Run("music conforms", func(t *testing.T) { conformance.Run(t, music, "music") })
}

// forward returns a loopback address that leads to a pod's MongoDB.
func (c cluster) forward(pod string) string {
	address := rig.FreeAddress()
	_, port, _ := strings.Cut(address, ":")
	rig.Spawn(c, exec.Command("kubectl", "port-forward", pod, port+":27017", "--namespace", c.namespace))
	return address
}

func (c cluster) startMongod(image string) {
	rig.Eventually(c, time.Minute, func() error {
		return exec.Command("kubectl", "get", "serviceaccount", "default", "--namespace", c.namespace).Run()
	})
	c.run(fmt.Sprintf(mongod, image), "kubectl", "apply", "-f", "-")
	c.kubectl("wait --for=condition=Ready --timeout=3m pod/mongod")
	client := rig.Connect(c, "mongodb://"+c.forward("pod/mongod")+"/?directConnection=true")
	rig.Initiate(client, "mongod:27017")
	c.Log("store: mongod", rig.Must(rig.Admin(client, `{"buildInfo": 1}`)).Lookup("version").StringValue())
}

// loseTheStore takes MongoDB away for longer than the readiness probe allows for a failure.
func (c cluster) loseTheStore(anyone rig.Client) {
	const away = 40 * time.Second
	if os.Getenv("MARINA_E2E_MONGOD_IMAGE") == "" {
		c.kubectl("scale --replicas=0 statefulset/marina-mongodb")
		c.kubectl("wait --for=delete --timeout=3m pod/marina-mongodb-0")
	} else {
		// With no primary, as during an election.
		client := rig.Connect(c, "mongodb://"+c.forward("pod/mongod")+"/?directConnection=true")
		rig.Must(rig.Admin(client, `{"replSetStepDown": %d, "force": true}`, int(away.Seconds())+5))
	}
	answers := 0
	for until := time.Now().Add(away); time.Now().Before(until); answers++ {
		anyone.Post("/loads", rig.LoadBody).WantCode(503, "unavailable").WantHeader("Retry-After", "1")
		anyone.Get("/docs").Want(200)
		time.Sleep(time.Second)
	}
	if os.Getenv("MARINA_E2E_MONGOD_IMAGE") == "" {
		c.kubectl("scale --replicas=1 statefulset/marina-mongodb")
	}
	rig.Eventually(c, 3*time.Minute, func() error {
		if r := anyone.Post("/loads", rig.LoadBody); r.Status != 201 {
			return errors.New(r.String())
		}
		return nil
	})
	c.Logf("with MongoDB away for %s, all %d writes got Marina's own 503, and /docs was served", away, answers)
}

const restarted = "defaults.podAnnotations.restarted=yes"

func (c cluster) secret() string {
	return string(rig.Must(base64.StdEncoding.DecodeString(c.kubectl("get secret marina -o jsonpath={.data.internal-secret}"))))
}

func (c cluster) pods() []string {
	return strings.Fields(c.kubectl("get pods -o name -l app.kubernetes.io/instance=marina," +
		"app.kubernetes.io/component!=test,app.kubernetes.io/component!=mongodb"))
}

func intrude(t *testing.T, c rig.Client) {
	c = c.With("Marina-Tenant", "fleet").With("Marina-Timeout-Ms", "1000")
	for _, prefix := range []string{"", "/loads/..", "/boats/%2e%2e", "/dev/..", "/loads"} {
		for _, r := range []rig.Response{
			c.Post(prefix+"/internal/find", "[1]"), c.Get(prefix + "/metrics"),
			c.Get(prefix + "/readyz"), c.Get(prefix + "/debug/pprof/"),
		} {
			if r.Status < 300 || r.Status >= 500 {
				t.Error(r)
			}
		}
	}
}
