package bench_test

import (
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/marina-freight/marina/test/rig"
)

const (
	pocketBaseModule = "github.com/pocketbase/pocketbase/examples/base@v0.36.8"

	boatRecords = "/api/collections/boats/records"
	loadRecords = "/api/collections/loads/records"

	// Only its owner may use a boat, and anyone may list the loads.
	boatsCollection = `{"name":"boats","type":"base",
		"listRule":"owner = @request.auth.id","viewRule":"owner = @request.auth.id","createRule":"owner = @request.auth.id",
		"fields":[{"name":"name","type":"text","required":true},{"name":"type","type":"text","required":true},
			{"name":"length","type":"number"},
			{"name":"owner","type":"relation","collectionId":"_pb_users_auth_","maxSelect":1}],
		"indexes":["CREATE UNIQUE INDEX by_name ON boats (name)","CREATE INDEX by_owner ON boats (owner)"]}`
	loadsCollection = `{"name":"loads","type":"base","listRule":"",
		"fields":[{"name":"item","type":"text"},{"name":"weight","type":"number"},{"name":"origin","type":"text"},
			{"name":"destination","type":"text"},{"name":"reference","type":"text"}]}`
)

// pocketBase has its default settings.
type pocketBase struct {
	server
	user, data string
}

func startPocketBase(b *testing.B) pocketBase {
	folder, address := b.TempDir(), rig.FreeAddress()
	program, data := folder+"/base", folder+"/data"
	run := func(cmd *exec.Cmd) {
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOWORK=off", "CGO_ENABLED=0", "GOBIN="+folder)
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%s: %v\n%s", cmd, err, out)
		}
	}
	const email, password = "bench@example.com", "only-for-the-benchmark"
	run(exec.Command("go", "install", pocketBaseModule))
	run(exec.Command(program, "superuser", "upsert", email, password, "--dev=false", "--dir", data))
	c := launch(b, exec.Command(program, "serve", "--dev=false", "--dir", data, "--http", address), address, "/api/health")
	login := func(collection string) (token string) {
		body := fmt.Sprintf(`{"identity":%q,"password":%q}`, email, password)
		return c.Post("/api/collections/"+collection+"/auth-with-password", body).Want(200).Text("token")
	}
	admin := c.Bearer(login("_superusers"))
	admin.Post("/api/collections", boatsCollection).Want(200)
	admin.Post("/api/collections", loadsCollection).Want(200)
	account := fmt.Sprintf(`{"email":%q,"password":%q,"passwordConfirm":%[2]q}`, email, password)
	user := c.Post("/api/collections/users/records", account).Want(200).ID()
	return pocketBase{signedIn(c, login("users")), user, data}
}

// stock writes the n loads of a stock straight into PocketBase's table, as its API would take ten minutes.
func (p pocketBase) stock(n int) {
	db := rig.Must(sql.Open("sqlite", p.data+"/data.db?_pragma=busy_timeout(10000)"))
	defer func() { rig.Check(db.Close()) }()
	tx := rig.Must(db.Begin())
	insert := rig.Must(tx.Prepare(`INSERT INTO loads (item, weight, origin, destination, reference)
		VALUES (?1->>'item', ?1->>'weight', ?1->>'origin', ?1->>'destination', ?1->>'reference')`))
	defer func() { rig.Check(insert.Close()) }()
	for i := range n {
		rig.Must(insert.Exec(stockLoad(i, n)))
	}
	rig.Check(tx.Commit())
	rig.Must(db.Exec("PRAGMA wal_checkpoint(TRUNCATE)"))
}
