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

var mongodImage = os.Getenv("MARINA_E2E_MONGOD_IMAGE")

// cluster is a namespace, and the version of Marina that Helm is to install in it.
type cluster struct {
	*testing.T
	namespace    string
	chart, image string
}

func newNamespace(t *testing.T) cluster {
	if os.Getenv("MARINA_E2E_INGRESS") == "" {
		t.Skip("skipped: this test needs a cluster; see make e2e")
	}
	c := cluster{t, "marina-e2e-" + strings.ToLower(rig.Name()[:6]), "charts/marina", os.Getenv("MARINA_E2E_IMAGE")}
	c.kubectl("create namespace " + c.namespace)
	t.Cleanup(func() { c.kubectl("delete namespace --wait=false " + c.namespace) })
	c.kubectl("label namespace " + c.namespace + " pod-security.kubernetes.io/enforce=restricted")
	if mongodImage != "" {
		c.startMongod()
	}
	return c
}

func (c cluster) run(input, program string, args ...string) string {
	c.Helper()
	cmd := exec.Command(program, append([]string{"--namespace", c.namespace}, args...)...)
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
	colon := strings.LastIndex(c.image, ":")
	values := fmt.Sprintf("image: {repository: %q, tag: %q}\ndefaults: {resources: {requests: {cpu: 20m}}}\ntenants:\n",
		c.image[:max(colon, 0)], c.image[colon+1:])
	for _, name := range profiles {
		values += fmt.Sprintf("- {id: %s, hosts: [%s], profile: %[1]s}\n", name, c.host(name))
	}
	if mongodImage != "" {
		values += "mongodb: {existingSecret: mongod, trial: {enabled: false}}\n"
	}
	args := []string{
		verb, "marina", c.chart, "-f", c.chart + "/values-trial.yaml", "-f", "-", "--wait", "--timeout=8m",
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

// forward returns a URI on loopback for a database of the test's own mongod.
func (c cluster) forward(database string) string {
	address := rig.FreeAddress()
	_, port, _ := strings.Cut(address, ":")
	rig.Spawn(c, exec.Command("kubectl", "port-forward", "pod/mongod", port+":27017", "--namespace", c.namespace))
	return "mongodb://" + address + "/" + database + "?directConnection=true"
}

func (c cluster) startMongod() {
	rig.Eventually(c, time.Minute, func() error {
		return exec.Command("kubectl", "get", "serviceaccount", "default", "--namespace", c.namespace).Run()
	})
	c.run(fmt.Sprintf(mongod, mongodImage), "kubectl", "apply", "-f", "-")
	c.kubectl("wait --for=condition=Ready --timeout=3m pod/mongod")
	client := rig.Connect(c, c.forward(""))
	rig.Initiate(client, "rs", "mongod:27017")
	c.Log("store: mongod", rig.Must(rig.Admin(client, `{"buildInfo": 1}`)).Lookup("version").StringValue())
}

func (c cluster) secret() string {
	return string(rig.Must(base64.StdEncoding.DecodeString(c.kubectl("get secret marina -o jsonpath={.data.internal-secret}"))))
}

// rotateSecret returns the new secret. It gives each step to await, which runs it and waits until the old pods are gone.
func (c cluster) rotateSecret(await func(step func())) string {
	former, next := c.secret(), rig.Name()+rig.Name()
	for _, list := range []string{former + "," + next, next + "," + former, next} {
		await(func() {
			c.kubectl(`patch secret marina -p {"stringData":{"internal-secret":"` + list + `"}}`)
			c.kubectl("rollout restart deployment -l app.kubernetes.io/instance=marina")
		})
	}
	return next
}

// replacePods makes a change, and waits until every pod from before it is gone.
func (c cluster) replacePods(change func()) {
	leaving := c.pods()
	change()
	c.kubectl("wait --for=delete --timeout=3m " + strings.Join(leaving, " "))
}

func (c cluster) pods() []string {
	return strings.Fields(c.kubectl("get pods -o name -l app.kubernetes.io/instance=marina," +
		"app.kubernetes.io/component!=test,app.kubernetes.io/component!=mongodb"))
}
