package compat_test

import (
	"fmt"
	"math/bits"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const oldVersion, newVersion = 0, 1

// rollout is a cluster in which each service runs in one of two versions, under traffic.
type rollout struct {
	*rig.Cluster
	t       *testing.T
	traffic *rig.Traffic
	running map[string]int
}

// replace does what a rolling update does: both versions serve for a while, and then the earlier one drains.
func (r *rollout) replace(version int, services ...string) {
	for _, name := range services {
		if r.running[name] == version {
			continue
		}
		r.Start(r.t, version, name)
		r.serve()
		leaving := r.Replicas[name][r.running[name]]
		r.Withdraw(name, r.running[name])
		leaving.Terminate()
		rig.Equal(r.t, "the exit code of "+name, leaving.Exit(r.t, time.Minute), 0)
		r.running[name] = version
		r.serve()
		rig.Equal(r.t, fmt.Sprint("failed requests by the time of ", r.running), r.traffic.Failed.Load(), 0)
	}
}

func (r *rollout) serve() {
	for range 3 {
		r.traffic.AwaitFlow(r.t)
	}
}

// importAndSearch sends files twice and searches for their loads, in another tenant, until it is stopped.
func importAndSearch(t *testing.T, me rig.Client) (stop func() (files int)) {
	stopping, files := make(chan struct{}), 0
	var running sync.WaitGroup
	running.Go(func() {
		for ; !t.Failed(); files++ {
			name := fmt.Sprint("lot", files, "x")
			for _, c := range []struct {
				answer     rig.Response
				key, total string
			}{
				{me.Upload("", rig.Manifest(name, 10)), "created", "10"},
				{me.Upload("", rig.Manifest(name, 10)), "existing", "10"},
				{me.Get("/loads?destination=leith&q=" + name), "total", "10"},
			} {
				if c.answer.Status != 200 || c.answer.Text(c.key) != c.total {
					t.Errorf("%s\n want %s to be %s", c.answer, c.key, c.total)
				}
			}
			select {
			case <-stopping:
				return
			case <-time.After(time.Second):
			}
		}
	})
	stop = sync.OnceValue(func() int { close(stopping); running.Wait(); return files })
	t.Cleanup(func() { stop() })
	return stop
}

func TestAnUpgradeFromTheReleaseBeforeAndTheWayBackFailNoRequest(t *testing.T) {
	t.Parallel()
	needHistory(t)
	before := rig.Releases[len(rig.Releases)-1]
	released, services := release{before, before.Folder(t)}, rig.Services()
	const tenants = "tenants: [{id: dock, hosts: [marina.test]}, {id: office, hosts: [office]}]"
	storage := rig.WithTenants(t, rig.NeedMongoDB(t), tenants)
	storage.Timeout = 15 * time.Second // A busy machine is not to fail a request.
	c := rig.NewClusterOf(t, []string{released.program(), today()}, storage, services,
		"MARINA_DRAIN_DELAY=300ms", "MARINA_WEBHOOK_ALLOW=127.0.0.1")
	c.Unchecked = true // One version's OpenAPI document does not describe the other's answers.
	// An ingress spreads requests, and not connections.
	anyone := c.With("Connection", "close")
	office, receiver := anyone.Host("office").AsRole("chief", "admin"), rig.NewReceiver(t)
	office.Upload("", "Ref,Goods,Weight\nMSCU1234567,Tiles,1\n").Want(200)
	webhook := "/webhooks/" + office.Post("/webhooks", `{"url":"`+receiver.URL+`"}`).Want(201).ID()
	r := &rollout{Cluster: c, t: t, traffic: rig.StartTraffic(anyone, 4, 5*time.Millisecond), running: map[string]int{}}
	verifyFeed, stopImports := rig.NewReader(anyone).Poll(), importAndSearch(t, office)
	wantCodeFound := func(total int) {
		t.Helper()
		rig.Equal(t, "loads found by their digits", office.Get("/loads?q=1234567").Want(200).Text("total"), total)
	}

	// Replacing one service at a time, as a Gray code does, passes through every mix.
	for step := uint(1); step < 1<<len(services); step++ {
		name := services[bits.TrailingZeros(step)]
		r.replace(1-r.running[name], name)
		wantCodeFound(0)
	}
	rig.WantRun(t, storage, "upgrade --finish", 1, "an older replica still serves boats and loads")
	r.replace(newVersion, services...)
	rig.WantRun(t, storage, "upgrade --finish", 0, "left to migrate: 0 of")
	wantCodeFound(1)
	office.Patch(webhook, `{"headers":{"X-Api-Key":"kept"}}`).Want(200)
	moved := "/webhooks/" + office.Post("/webhooks", `{"url":"`+receiver.URL+`","headers":{"X-Api-Key":"hush"}}`).Want(201).ID()
	_, err := rig.Output("", released.program(), append([]string{"check", "--tenant=dock"}, rig.Flags(storage)...)...)
	if err == nil || !strings.Contains(err.Error(), "newer format") {
		t.Errorf("the release before does not refuse a finished store: %v", err)
	}

	rig.WantRun(t, storage, "upgrade --back", 0, "The release before can serve this store.")
	export := rig.File(t, run(t, "", today(), append([]string{"export", "--tenant=office"}, rig.Flags(storage)...)...))
	run(t, "", released.program(), "import", export, "--tenant=office", "--data", t.TempDir())
	r.replace(oldVersion, services...)
	wantCodeFound(0)
	office.Patch(webhook, `{"paused":false}`).Want(200)
	elsewhere := rig.NewReceiver(t)
	office.Patch(moved, `{"url":"`+elsewhere.URL+`"}`).Want(200)

	r.replace(newVersion, services...)
	rig.WantRun(t, storage, "upgrade --finish", 0, "left to migrate: 0 of")
	wantCodeFound(1)
	office.Get(webhook).WantText(`"header_names":["X-Api-Key"]`)
	elsewhere.Await(len(elsewhere.Attempts()) + 1)
	for _, delivery := range elsewhere.Attempts() {
		rig.Equal(t, "the header at another server", delivery.Header.Get("X-Api-Key"), "")
	}

	files := stopImports()
	if err := r.traffic.Verify(); err != nil {
		t.Error(err)
	}
	rig.Equal(t, "failed requests", r.traffic.Failed.Load(), 0)
	events := verifyFeed() + rig.NewReader(anyone.Host("office")).Poll()()
	for _, tenant := range []string{"dock", "office"} {
		rig.Eventually(t, 20*time.Second, func() error { return rig.Settled(t, storage, "--tenant", tenant) })
	}
	t.Logf("%d requests, %d files and %d events", r.traffic.Requests.Load(), files+1, events)
}
