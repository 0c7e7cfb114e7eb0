package e2e_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// TestUpgradeAndRollBack takes the steps of docs/operations.md under traffic. No request may fail.
func TestUpgradeAndRollBack(t *testing.T) {
	if os.Getenv("MARINA_E2E_RELEASE_IMAGE") == "" {
		t.Skip("skipped: this test needs the last release's image; see make e2e")
	}
	today, profiles := newNamespace(t), []string{"unified", "fleet"}
	released := today
	released.chart = rig.Releases[len(rig.Releases)-1].Folder(t) + "/charts/marina"
	released.image = os.Getenv("MARINA_E2E_RELEASE_IMAGE")
	released.helm("install", profiles)
	anyone := released.tenant("unified")
	anyone.Unchecked = true // One version's OpenAPI document does not describe the other's answers.

	traffic := rig.StartTraffic(anyone, 4, 20*time.Millisecond)
	step := func(name string, do func()) {
		t.Helper()
		began := time.Now()
		do()
		took := time.Since(began).Round(time.Second)
		for range 20 {
			traffic.AwaitFlow(t)
		}
		t.Logf("%s took %s; %d of %d requests have failed", name, took, traffic.Failed.Load(), traffic.Requests.Load())
		rig.Equal(t, "failed requests", traffic.Failed.Load(), 0)
	}
	upgrade := func() { today.replacePods(func() { today.helm("upgrade", profiles) }) }
	rollBack := func() {
		today.replacePods(func() { today.run("", "helm", "rollback", "marina", "--wait", "--timeout=8m") })
	}
	marina := func(args string) string { return today.kubectl("exec deployment/marina-owners -- /marina " + args) }
	wantCodes := func(found bool) {
		t.Helper()
		me := anyone.As("me")
		load := me.Post("/loads", `{"item":"PO-1041","volume":1,"origin":"Oslo"}`).Want(201).ID()
		rig.Equal(t, "a code is found", me.Get("/loads?q=po1041").Want(200).Text("loads", "id") == load, found)
		me.Delete("/loads/" + load).Want(204)
	}

	step("helm upgrade", upgrade)
	notes := today.run("", "helm", "get", "notes", "marina")
	finish := "kubectl exec deployment/marina-owners --namespace " + today.namespace + " -- /marina upgrade --finish"
	rig.Equal(t, "the notes say how to finish", strings.Contains(notes, finish), true)
	wantCodes(false)
	step("helm rollback", rollBack)
	step("helm upgrade", upgrade)

	// A rollback would put the former secret back.
	rotated := today.rotateSecret(today.replacePods)
	step("helm upgrade to the release's chart", func() { today.replacePods(func() { released.helm("upgrade", profiles) }) })
	rig.Equal(t, "the rotated secret is kept", today.secret() == rotated, true)
	step("helm upgrade", upgrade)

	step("marina upgrade --finish", func() { t.Log(marina("upgrade --finish")) })
	wantCodes(true)
	imported := today.run(strings.Replace(rig.Archive(rig.LoadRecord(1, "")), "default", "fleet", 1), "kubectl",
		strings.Fields("exec -i deployment/marina-boats -- /marina import --tenant fleet")...)
	t.Log("an import through a pipe:", imported)
	step("marina upgrade --back", func() { t.Log(marina("upgrade --back")) })
	step("helm rollback", rollBack)
	wantCodes(false)
	if err := traffic.Verify(); err != nil {
		t.Fatal(err)
	}
	t.Log("the release's marina check:", marina("check --tenant unified"))
}
