// Package e2e_test installs the chart on a cluster, in a namespace that it
// makes and removes. "make e2e" runs it.
package e2e_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/conformance"
	"github.com/marina-freight/marina/test/rig"
)

func TestCluster(t *testing.T) {
	c := newNamespace(t)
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
		c.replacePods(do)
		t.Logf("%s replaced all pods; %d of %d requests have failed", how, traffic.Failed.Load(), traffic.Requests.Load())
		rig.Equal(t, "failed requests", traffic.Failed.Load(), 0)
	}
	replace("helm upgrade", func() { c.helm("upgrade", profiles, "--set", restarted) })
	rig.Equal(t, "the internal secret is kept", c.secret() == secret, true)
	next := c.rotateSecret(func(restart func()) { replace("a step of rotating the secret", restart) })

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

// loseTheStore takes MongoDB away for longer than the readiness probe allows for a failure.
func (c cluster) loseTheStore(anyone rig.Client) {
	const away = 40 * time.Second
	if mongodImage == "" {
		c.kubectl("scale --replicas=0 statefulset/marina-mongodb")
		c.kubectl("wait --for=delete --timeout=3m pod/marina-mongodb-0")
	} else {
		// With no primary, as during an election.
		client := rig.Connect(c, c.forward(""))
		rig.Must(rig.Admin(client, `{"replSetStepDown": %d, "force": true}`, int(away.Seconds())+5))
	}
	answers := 0
	for until := time.Now().Add(away); time.Now().Before(until); answers++ {
		anyone.Post("/loads", rig.LoadBody).WantCode(503, "unavailable").WantHeader("Retry-After", "1")
		anyone.Get("/docs").Want(200)
		time.Sleep(time.Second)
	}
	if mongodImage == "" {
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
