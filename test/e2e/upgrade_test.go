package e2e_test

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// TestUpgradeFromTheFirstRelease takes the steps of docs/operations.md: back up, upgrade, and roll back.
func TestUpgradeFromTheFirstRelease(t *testing.T) {
	if os.Getenv("MARINA_E2E_RELEASE_IMAGE") == "" {
		t.Skip("skipped: this test needs the first release's image; see make e2e")
	}
	today, profiles := newNamespace(t), []string{"unified", "fleet"}
	released := today
	released.chart, released.image = rig.Releases[0].Folder(t)+"/charts/marina", os.Getenv("MARINA_E2E_RELEASE_IMAGE")
	released.helm("install", profiles)
	anyone := released.tenant("unified")
	anyone.Unchecked = true // One version's OpenAPI document does not describe the other's answers.

	fleet := released.tenant("fleet")
	fleet.Unchecked = true
	kept := "/loads/" + fleet.Post("/loads", rig.LoadBody).Want(201).ID()
	shown := string(fleet.Get(kept).Want(200).Body)
	backup := rig.Must(rig.Output("", "kubectl", "exec", "deployment/marina-boats", "--namespace", today.namespace,
		"--", "/marina", "export", "--tenant", "fleet"))

	traffic := rig.StartTraffic(anyone, 4, 10*time.Millisecond)
	traffic.WantRetryAfter()
	serve := func() {
		for range 100 {
			traffic.AwaitFlow(t)
		}
	}
	serve()
	old := today.pods()
	began := time.Now()
	today.helm("upgrade", profiles)
	today.kubectl("wait --for=delete --timeout=3m " + strings.Join(old, " "))
	took := time.Since(began).Round(time.Second)
	serve()
	if err := traffic.Verify(); err != nil {
		t.Fatal(err)
	}
	t.Logf("the upgrade replaced %d pods by %d in %s, and nothing is lost; %d of %d requests got a 503 and were repeated",
		len(old), len(today.pods()), took, traffic.Failed.Load(), traffic.Requests.Load())
	rig.Equal(t, "a load of the first release", string(fleet.Get(kept).Want(200).Body), shown)
	rig.Equal(t, "loads that are found", anyone.Get("/loads?q=rope").Text("total"), anyone.Get("/loads").Text("total"))
	history := "/loads/" + anyone.NewLoad() + "/history"
	rig.Eventually(t, time.Minute, func() error {
		if r := anyone.Get(history); r.Text("events", "type") != "load.created" {
			return errors.New(r.String())
		}
		return nil
	})
	t.Log("marina check:", today.kubectl("exec deployment/marina-boats -- /marina check --tenant unified"))

	t.Run("roll back", func(t *testing.T) {
		if mongodImage == "" {
			t.Skip("skipped: this needs a second database, on the mongod of MONGOD_IMAGE")
		}
		released.T, fleet = t, fleet.In(t)
		later := "/loads/" + fleet.Post("/loads", rig.LoadBody).Want(201).ID()
		released.rollBack("fleet", backup)
		rig.Equal(t, "a load of the backup", string(fleet.Get(kept).Want(200).Body), shown)
		fleet.Get(later).Want(404)
	})
}

// rollBack restores a tenant into an empty database with the first release's program, and goes back to that release.
func (c cluster) rollBack(tenant, backup string) {
	uri := c.forward("restored")
	rig.Check(rig.Connect(c, uri).Ping(c.Context(), nil))
	tenants := rig.File(c, "tenants: [{id: "+tenant+", hosts: [any]}]")
	rig.Must(rig.Output("", rig.Releases[0].Folder(c)+"/marina", "import", rig.File(c, backup),
		"--tenant", tenant, "--config", tenants, "--mongodb", uri))
	newer := c.pods()
	c.kubectl(`patch secret mongod -p {"stringData":{"uri":"mongodb://mongod:27017/restored?replicaSet=rs"}}`)
	c.run("", "helm", "rollback", "marina", "--wait", "--timeout=8m")
	c.kubectl("wait --for=delete --timeout=3m " + strings.Join(newer, " "))
}
