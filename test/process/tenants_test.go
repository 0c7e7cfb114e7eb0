package process_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/test/rig"
)

// onEachReplica waits until every replica of every service answers for a tenant with a status.
func onEachReplica(c *rig.Cluster, as rig.Client, status int) {
	c.T.Helper()
	for _, path := range []string{"/boats", "/loads", "/owners", "/songs", "/events"} {
		for _, r := range c.Replicas[app.ServiceFor(path)] {
			as.Address, as.Transport, as.Unchecked = "http://"+r.Public, rig.NewClient(c.T, "").Transport, true
			as.AwaitStatus(path, status)
		}
	}
}

// keepTrying writes for a tenant, whatever the answers are, until it is stopped.
func keepTrying(t *testing.T, me rig.Client) (stop func()) {
	var stopping atomic.Bool
	var running sync.WaitGroup
	me.Unchecked = true
	for range 2 {
		running.Go(func() {
			for ; !stopping.Load(); time.Sleep(20 * time.Millisecond) {
				load := me.Post("/loads", rig.LoadBody).ID()
				me.Delete("/boats/" + me.Post("/boats", rig.BoatBody(`"loads":[`+load+`]`)).ID())
			}
		})
	}
	stop = func() { stopping.Store(true); running.Wait() }
	t.Cleanup(stop)
	return stop
}

// tracesOf names each collection or table that has a record of a tenant, or that mentions it.
func tracesOf(t *testing.T, storage rig.Storage, id string) (places []string) {
	if storage.MongoDB != "" {
		db := rig.Database(t, storage)
		for _, name := range rig.Must(db.ListCollectionNames(t.Context(), struct{}{})) {
			for cursor := rig.Must(db.Collection(name).Find(t.Context(), struct{}{})); cursor.Next(t.Context()); {
				if strings.Contains(string(cursor.Current), id) {
					places = append(places, name)
					break
				}
			}
		}
		return places
	}
	for _, file := range rig.Must(filepath.Glob(storage.Data + "/*.db")) {
		db := rig.Must(sql.Open("sqlite", file+"?_pragma=busy_timeout(10000)"))
		t.Cleanup(func() { _ = db.Close() })
		const columns = `SELECT t.name || ' WHERE instr(CAST("' || c.name || '" AS BLOB), CAST(? AS BLOB))'
			FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`
		for _, condition := range texts(t, db, columns) {
			if len(texts(t, db, "SELECT 1 FROM "+condition, id)) > 0 {
				places = append(places, strings.Fields(condition)[0])
			}
		}
	}
	return places
}

func texts(t *testing.T, db *sql.DB, query string, args ...any) (found []string) {
	rows := rig.Must(db.QueryContext(t.Context(), query, args...))
	defer rows.Close()
	for rows.Next() {
		found = append(found, "")
		rig.Check(rows.Scan(&found[len(found)-1]))
	}
	rig.Check(rows.Err())
	return found
}

func TestATenantsWholeLifeUnderTraffic(t *testing.T) {
	const id = "short-lived"
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		t.Parallel()
		storage.Timeout = 8 * time.Second // An erasure waits that long.
		storage = rig.WithOperator(t, storage)
		c := rig.NewCluster(t, storage, 2, rig.OperatorsServices(), "MARINA_WEBHOOK_ALLOW=127.0.0.1", "MARINA_LOG_LEVEL=warn")
		operator := c.Operator()
		add := func(id string) rig.Client {
			operator.Put("/tenants/"+id, rig.Open).Want(201)
			admin := c.Dock(id).AsRole("me", "admin")
			onEachReplica(c, admin, 200)
			return admin
		}
		add("neighbour")
		neighbours := rig.StartTraffic(c.Dock("neighbour"), 2, 20*time.Millisecond)

		admin := add(id)
		rig.UseEverything(c.Dock(id), "leaver")
		kept, stop := admin.With("Idempotency-Key", "once").NewLoad(), keepTrying(t, admin)
		operator.Suspend(id)
		onEachReplica(c, admin, 403)
		operator.Patch("/tenants/"+id, `{"suspended":false}`).Want(200)
		onEachReplica(c, admin, 200)
		admin.Get("/loads/" + kept).Want(200)
		rig.Equal(t, "it is in many places", len(tracesOf(t, storage, id)) > 8, true)

		operator.Suspend(id)
		operator.Delete("/tenants/" + id).Want(202).WantText(`"erasing":true`)
		operator.Patch("/tenants/"+id, `{"suspended":false}`).WantCode(409, "tenant_erasing")
		operator.Put("/tenants/"+id, "{}").WantCode(409, "tenant_erasing")
		operator.AwaitStatus("/tenants/"+id, 404)
		onEachReplica(c, admin, 404)
		stop()
		rig.Equal(t, "what is left of it", tracesOf(t, storage, id), "[]")

		admin = add(id)
		for _, list := range []string{"boats", "loads", "events", "webhooks", "manifests", "playlists"} {
			rig.Equal(t, "inherited "+list, admin.Get("/"+list).Want(200).Texts(list, "id"), "[]")
		}
		admin.NewBoat(`"loads":[` + admin.With("Idempotency-Key", "once").NewLoad() + `]`)
		operator.Get("/tenants/"+id).WantText(`"usage":{"boats":1,"loads":1,"owners":1`, `"changes":[{"action":"added"`)

		rig.Equal(t, "the neighbour's traffic", []any{neighbours.Verify(), neighbours.Failed.Load()}, "[<nil> 0]")
		for _, tenant := range []string{id, "neighbour", "_operator"} {
			rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage, "--tenant", tenant) })
		}
	})
}

func TestWithTheTenantsServiceStopped(t *testing.T) {
	t.Parallel()
	storage := rig.WithOperator(t, rig.MongoDB(t))
	c := rig.NewCluster(t, storage, 1, append([]string{"tenants"}, core...))
	operator := c.Operator()
	for _, id := range []string{"known", "never-seen", "suspended"} {
		operator.Put("/tenants/"+id, rig.Open).Want(201)
	}
	operator.Suspend("suspended")
	smoke := app.Smoke{Config: storage.Config, Profile: "unified", Services: map[string]string{
		"tenants": "http://" + c.Replicas["tenants"][0].Public, "dev-provider": "http://" + c.Replicas["provider"][0].Public,
	}}
	rig.Equal(t, "marina smoke, given each service's address as in the chart", smoke.Run(t.Context()), nil)
	c.Replicas["tenants"][0].Kill()
	for _, name := range core {
		c.Replicas[name][0].Kill()
	}
	c.Start(t, 0, core...)
	me := c.Dock("never-seen").As("me")
	me.NewBoat(`"loads":[` + me.NewLoad() + `]`)
	c.Dock("suspended").Get("/loads").WantCode(403, "tenant_suspended")
	c.Dock("unknown").Get("/loads").WantCode(404, "unknown_host")
}

func TestTheTenantsCommands(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	storage.Timeout = 5 * time.Second
	storage = rig.WithTenants(t, storage, rig.OperatorOnLoopback)
	_, anyone := rig.SpawnDev(t, storage)
	token := anyone.RoleToken("operator", "admin")
	run := func(typed, args string, code int, want string) {
		t.Helper()
		cmd := rig.Marina([]string{"MARINA_URL=" + anyone.Address, "MARINA_TOKEN=" + token}, strings.Fields("tenants "+args)...)
		cmd.Stdin = strings.NewReader(typed)
		c := rig.Spawn(t, cmd)
		if got := c.Exit(t, time.Minute); got != code || !strings.Contains(c.Output(), want) {
			t.Errorf("marina tenants %s exited with %d, and said\n%s\nwant %d and %q", args, got, c.Output(), code, want)
		}
	}
	run("", "add north", 0, "north: served, on north.docks.test")
	run("", `add south --host a.test --host b.test --settings {"access":"members"}`, 0, "on a.test, b.test")
	run("", "add north --host c.test", 1, "there is already a tenant north")
	run("", "add east --host a.test", 1, "hosts: a.test is a host of the tenant south")
	run("", "add ../boats", 1, "cannot be a tenant's id")
	run("", "add east --settings quotas", 1, "must be a JSON object")
	run("", "list --token none", 1, "set MARINA_TOKEN")
	run("", "list --url "+strings.Replace(anyone.Address, "127.0.0.1", "localhost", 1), 1, "is not the operator's host")
	run("", "suspend nobody", 1, "No tenant with this id exists")
	run("north\n", "erase north", 1, "must be suspended")
	run("", "suspend south", 0, "south: suspended")
	run("", "list", 0, "north  served     north.docks.test\nsouth  suspended  a.test, b.test\n")
	run("", "resume south", 0, "south: served")
	rig.WantRun(t, storage, "erase --yes --tenant north", 1, "use marina tenants erase")

	anyone.Dock("north").AsRole("me", "dispatcher").NewLoad()
	run("", "suspend north", 0, "")
	run("y\n", "erase north", 1, "boats: 0, loads: 1, owners: 1")
	run("north\n", "erase north", 0, "north: erased")
	run("", "list north", 0, fmt.Sprintln("ID  STATE  HOSTS"))
}

func TestTenantsByAPIAreExportedAndImported(t *testing.T) {
	t.Parallel()
	from, to := rig.WithOperator(t, rig.SQLite(t)), rig.WithOperator(t, rig.MongoDB(t))
	before, after := rig.Start(t, rig.Dev(from)), rig.Start(t, rig.Dev(to))
	before.Operator().Put("/tenants/north", `{"access":"documented","units":{"weight":"kg","volume":"m3"}}`).Want(201)
	load := before.Dock("north").Post("/loads", `{"item":"Tea","weight":1.5,"origin":"Kochi"}`).Want(201).ID()
	after.Dock("north").Get("/loads").WantCode(404, "unknown_host")

	for _, tenant := range []string{"_operator", "north"} {
		file := filepath.Join(t.TempDir(), "export.jsonl")
		rig.WantRun(t, from, "export "+file+" --tenant "+tenant, 0)
		rig.WantRun(t, to, "import "+file+" --tenant "+tenant, 0)
	}
	after.Dock("north").AwaitText("/loads/"+load, `"weight":1.5`)
	rig.Equal(t, "the tenant", string(after.Operator().Get("/tenants").Body), string(before.Operator().Get("/tenants").Body))
}
