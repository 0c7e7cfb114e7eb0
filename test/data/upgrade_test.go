package data_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const (
	containers  = "Ref,Goods,Weight,To\nMSCU1234567,Tiles,1,Lübeck\n"
	withHeaders = `{"url":"http://127.0.0.1:9/","paused":true,"headers":{"X-Api-Key":"k"}}`
)

// olderStore starts the services on the fixture of format 2. Unlike marina dev, they never finish an upgrade.
func olderStore(t *testing.T, storage rig.Storage) (rig.Storage, *rig.Cluster) {
	if storage.MongoDB != "" {
		storage = rig.NeedMongoDB(t)
	}
	restore(t, storage, "format-2")
	c := rig.NewCluster(t, storage, 1, rig.Services(), "MARINA_WEBHOOK_ALLOW=127.0.0.1")
	storage.Timeout = time.Second // The command waits that long for writes that are on their way.
	return storage, c
}

// wantServed checks what the services offer in one of the two formats.
func wantServed(t *testing.T, c *rig.Cluster, finished bool) {
	t.Helper()
	admin := c.AsRole("chief", "admin")
	found, pending := "0", "1"
	if finished {
		found, pending = "1", "0"
	}
	for query, want := range map[string]string{
		"q=mscu123": "1", "destination=L%C3%9CBECK": "1", "q=1234567": found, "q=luebeck": found, "destination=Lubeck": found,
	} {
		rig.Equal(t, query, admin.Get("/loads?"+query).Want(200).Text("total"), want)
	}
	if created := admin.Post("/webhooks", withHeaders); finished {
		created.Want(201)
	} else {
		created.WantCode(409, "upgrade_pending").WantText("marina upgrade --finish")
	}
	rig.Eventually(t, 5*time.Second, func() error {
		metrics := rig.NewClient(t, "http://"+c.Replicas["loads"][0].Admin).Get("/metrics")
		if !strings.Contains(string(metrics.Body), "marina_upgrade_pending "+pending) {
			return fmt.Errorf("marina_upgrade_pending is not %s", pending)
		}
		return nil
	})
}

func TestFinishingAnUpgradeAndGoingBack(t *testing.T) {
	t.Parallel()
	storage, c := olderStore(t, rig.MongoDB(t))
	admin := c.AsRole("chief", "admin")
	admin.Upload("", containers).Want(200)
	plain := "/webhooks/" + admin.Post("/webhooks", `{"url":"http://127.0.0.1:9/","paused":true,"headers":{}}`).Want(201).ID()
	admin.Patch(plain, withHeaders).WantCode(409, "upgrade_pending")
	wantServed(t, c, false)
	rig.WantRun(t, storage, "upgrade", 0, "has format 2, and this program knows format 3", "left to migrate: 9 of 9", "--finish")
	rig.WantRun(t, storage, "upgrade --finish --back", 1, "not both")
	rig.WantRun(t, storage, "import "+rig.File(t, "{\"format\":3}\n{\"records\":0}"), 1, "run marina upgrade --finish first")
	if export := exported(t, storage); !strings.HasPrefix(export, `{"format":2`) || strings.Contains(export, "unknown_fields") {
		t.Errorf("before the finish, the export is\n%s", export)
	}
	dev, _ := rig.SpawnDev(t, storage)
	dev.AwaitLog(t, "run marina upgrade --finish")
	dev.Kill()

	rig.WantRun(t, storage, "upgrade --finish", 0, "has format 3,", "left to migrate: 0 of 9", "is finished")
	wantServed(t, c, true)
	admin.Patch(plain, withHeaders).Want(200)
	rig.WantRun(t, storage, "export", 0, `{"format":3`)

	rig.WantRun(t, storage, "upgrade --back", 0, "has format 2,", "left to migrate: 10 of 10", "The release before can serve")
	wantServed(t, c, false)
	admin.Patch(plain, `{"types":["load.created"]}`).Want(200).WantText(`"header_names":["X-Api-Key"]`)
	rig.WantRun(t, storage, "export", 0, `{"format":2`, `"X-Api-Key":"k"`, `"unknown_fields":true`)
	rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
}

func TestMarinaDevFinishesByItselfOnTheEmbeddedStore(t *testing.T) {
	storage := rig.SQLite(t)
	restore(t, storage, "format-2")
	anyone := rig.Start(t, rig.Dev(storage))
	rig.Eventually(t, 10*time.Second, func() error {
		if found := anyone.Get("/loads?q=po0042&destination=tromso"); found.Text("total") != "5" {
			return fmt.Errorf("%s", found)
		}
		return nil
	})
	rig.WantRun(t, storage, "upgrade", 0, "has format 3,", "left to migrate: 0 ")
}

func TestAnUpgradeThatIsKilledAtRandomIsCompletedByRunningItAgain(t *testing.T) {
	t.Parallel()
	const loads = 2000
	rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
		t.Parallel()
		storage, c := olderStore(t, storage)
		admin, random := c.AsRole("chief", "admin"), rand.New(rand.NewPCG(3, uint64(len(t.Name()))))
		admin.Upload("", containers).Want(200)
		admin.Upload("", rig.Manifest("crate", loads)).Want(200)
		// A search is right at every moment: it finds all that it did, and what is new wholly or not at all.
		wantWhole := func() {
			rig.Equal(t, "by words", admin.Get("/loads?q=crate+199&status=waiting").Want(200).Text("total"), 13)
			if total := admin.Get("/loads?q=crate199&status=waiting").Want(200).Text("total"); total != "0" {
				rig.Equal(t, "as a code", total, 13)
			}
		}
		for range rig.Sized(1, 6) {
			for _, flag := range []string{"--finish", "--back"} {
				// The first kill comes as records are being written, and the others at any time.
				for kill := range rig.Sized(2, 4) {
					command := rig.Spawn(t, rig.Marina(nil, append([]string{"upgrade", flag}, rig.Flags(storage)...)...))
					delay := time.Duration(random.Int64N(int64(9 * time.Second)))
					if kill == 0 {
						command.AwaitOutput(t, " written")
						delay /= 100
					}
					time.Sleep(delay)
					command.Kill()
					t.Log(flag, "was killed at:", rig.WantRun(t, storage, "upgrade", 0))
					wantWhole()
				}
				left := map[string]string{"--finish": "left to migrate: 0 of", "--back": "The release before can serve"}
				rig.WantRun(t, storage, "upgrade "+flag, 0, left[flag])
				wantServed(t, c, flag == "--finish")
				wantWhole()
			}
		}
		rig.Eventually(t, time.Minute, func() error { return rig.Settled(t, storage) })
	})
}
