package data_test

import (
	"database/sql"
	"fmt"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// outdated counts the loads that are stored in format 1.
func outdated(t *testing.T, storage rig.Storage) (n int) {
	if storage.MongoDB != "" {
		filter := rig.BSON(`{"tenant": "default", "format": 1}`)
		return int(rig.Must(rig.Database(t, storage).Collection("loads").CountDocuments(t.Context(), filter)))
	}
	db := rig.Must(sql.Open("sqlite", "file:"+storage.Data+"/loads.db?_pragma=busy_timeout(60000)"))
	defer func() { rig.Check(db.Close()) }()
	rig.Check(db.QueryRow(`SELECT count(*) FROM loads WHERE tenant = 'default' AND format = 1`).Scan(&n))
	return n
}

// multiply adds copies of one load of the fixture of format 1, with the ids 1 to n.
func multiply(t *testing.T, storage rig.Storage, n int) {
	if storage.MongoDB != "" {
		rig.FillFormat1(t, storage, "default", 1, n)
		return
	}
	db := rig.Must(sql.Open("sqlite", storage.Data+"/loads.db"))
	defer func() { rig.Check(db.Close()) }()
	rig.Must(db.Exec(fmt.Sprintf(`
		CREATE TEMP TABLE ids AS WITH RECURSIVE n(id) AS (SELECT 1 UNION SELECT id + 1 FROM n WHERE id < %d) SELECT id FROM n;
		INSERT INTO loads (tenant, id, created, version, format, receipt, epitaph, tags, body)
			SELECT 'default', id, 1, 1, 1, '', '', '["carrier:0","*"]', CAST('%s' AS BLOB) FROM ids;
		INSERT INTO loads_tags SELECT 'default', value, 1, ids.id FROM ids, json_each('["carrier:0","*"]');
		UPDATE loads_counts SET n = n + %[1]d WHERE tenant = 'default' AND tag IN ('carrier:0', '*')`, n, rig.LoadBody)))
}

func TestAMigrationThatIsKilledGoesOnAtTheNextStart(t *testing.T) {
	loads := rig.Sized(5000, 12_000)
	rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
		if storage.MongoDB != "" {
			storage = rig.NeedMongoDB(t)
		}
		restore(t, storage, "format-1")
		multiply(t, storage, loads)
		left := outdated(t, storage)
		for range 2 {
			server := rig.Spawn(t, rig.Marina(nil, append([]string{"dev", "--listen", "127.0.0.1:0"}, rig.Flags(storage)...)...))
			for until := time.Now().Add(time.Minute); outdated(t, storage) == left && time.Now().Before(until); {
				time.Sleep(time.Millisecond)
			}
			server.Kill()
			now := outdated(t, storage)
			if now == 0 || now == left {
				t.Fatalf("%d of %d loads are left, so the kill did not come midway", now, left)
			}
			left = now
		}

		_, anyone := rig.SpawnDev(t, storage)
		anyone.Patch(fmt.Sprint("/loads/", loads), `{"reference":"Last"}`).Want(200)
		rig.Eventually(t, time.Minute, func() error {
			// A search never answers from half an index.
			found := anyone.Get(fmt.Sprint("/loads?status=waiting&offset=", loads-1))
			if found.Status == 503 {
				return fmt.Errorf("%s", found)
			}
			rig.Equal(t, "the last that wait", found.Texts("loads", "item"), "[Rope Stranded Freed]")
			return nil
		})
		rig.Equal(t, "loads in format 1", outdated(t, storage), 0)
		anyone.Get("/loads?reference=last").WantText(`"total":1`)
		rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
	})
}
