package mongodb_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const (
	// large is past the size that a request counts.
	large = 20_500
	// fresh is the documented age of a large total.
	fresh = 3 * time.Second
)

func totals(c rig.Client) string {
	return c.Get("/loads").Want(200).Text("total") + " " + c.Get("/loads?carrier=none").Want(200).Text("total")
}

func wantTotals(t *testing.T, c rig.Client, within time.Duration, all, ashore int) {
	t.Helper()
	rig.Eventually(t, within, func() error {
		if got, want := totals(c), fmt.Sprint(all, ashore); got != want {
			return fmt.Errorf("all loads, and those ashore: got %s, want %s", got, want)
		}
		return nil
	})
}

// awaitVerified waits until no recount is near, so that only the writers can keep the tallies right.
func awaitVerified(t *testing.T, storage rig.Storage, tallies int) {
	t.Helper()
	loads := rig.Database(t, storage).Collection("loads")
	later := fmt.Sprintf("%016x", time.Now().Add(30*time.Second).UnixMicro())
	rig.Eventually(t, time.Minute, func() error {
		filter := rig.BSON(`{"tags": "_tally", "verified": true, "order": {"$gt": %q}}`, later)
		if n := rig.Must(loads.CountDocuments(t.Context(), filter)); int(n) != tallies {
			return fmt.Errorf("%d tallies are verified, want %d", n, tallies)
		}
		return nil
	})
}

func TestLargeTotalsAndQuotasFollowOtherReplicas(t *testing.T) {
	t.Parallel()
	tenants := fmt.Sprintf(`tenants: [{id: default, hosts: ["*"], quotas: {loads: %d}}]`, large+30)
	storage := rig.WithTenants(t, rig.NeedMongoDB(t), tenants)
	rig.FillFormat1(t, storage, "default", 1, 1000)
	rig.Fill(t, storage, "default", 1001, large)
	writer := rig.Start(t, rig.Dev(storage)).As("me")
	wantTotals(t, writer, 0, large, large)
	reader := rig.Start(t, rig.Dev(storage))
	wantTotals(t, reader, 0, large, large)
	awaitVerified(t, storage, 2)

	loads := rig.Many(30, writer.NewLoad)
	boat := writer.NewBoat(`"loads":[` + strings.Join(loads[:20], ",") + `]`)
	writer.Put(rig.Aboard(boat, "1"), "").Want(204)
	wantTotals(t, reader, fresh, large+30, large+9)
	reader.Post("/loads", rig.LoadBody).WantCode(403, "quota_exceeded")

	writer.Delete("/loads/1").Want(204)
	writer.Delete("/loads/2").Want(204)
	writer.Delete("/boats/" + boat).Want(204)
	wantTotals(t, reader, fresh, large+28, large+28)
	reader.NewLoad()
}

func TestAWrongTallyIsPutRight(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	server, anyone := rig.SpawnDev(t, storage)
	// Another tool fills the list under the running service.
	rig.Fill(t, storage, "default", 1, large)
	wantTotals(t, anyone, time.Minute, large, large)
	awaitVerified(t, storage, 2)

	// A process dies with writes that it has not yet added to the tally.
	rig.Many(5, anyone.NewLoad)
	server.Kill()
	rig.Fill(t, storage, "default", large+1, large+100)
	_, anyone = rig.SpawnDev(t, storage)
	wantTotals(t, anyone, 30*time.Second, large+105, large+105)
}

func TestAListThatGrowsLargeIsTalliedBeforeAnyoneAsks(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	anyone := rig.Start(t, rig.Dev(storage))
	var records []string
	for id := 1; id <= large; id++ {
		records = append(records, rig.LoadRecord(id, ""))
	}
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(records...)), 0)
	tallies := rig.BSON(`{"tags": "_tally", "list.tag": {"$in": ["*", "carrier:0"]}}`)
	rig.Equal(t, "tallies", rig.Must(rig.Database(t, storage).Collection("loads").CountDocuments(t.Context(), tallies)), 2)
	// One that began under traffic can be wrong until a replica has counted it again.
	wantTotals(t, rig.Start(t, rig.Dev(storage)), 30*time.Second, large, large)
	wantTotals(t, anyone, 0, large, large)
}
