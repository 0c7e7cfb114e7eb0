package data_test

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const northAndSouth = "tenants: [{id: north, hosts: [north]}, {id: south, hosts: [south]}]"

// twoTenants gives each tenant something of every kind, and a tombstone.
func twoTenants(t *testing.T, storage rig.Storage) rig.Client {
	server := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, northAndSouth)))
	for _, tenant := range []string{"north", "south"} {
		me := server.Host(tenant).As("skipper of "+tenant).With("Idempotency-Key", "k")
		me.NewBoat(`"loads":[` + me.NewLoad() + `]`)
		me.Post("/songs", `{"name":"a","artist":"b","length":1}`).Want(201)
		me.Post("/playlists", `{"name":"a","description":"b","shuffle":true}`).Want(201)
		server.Host(tenant).As("guest of " + tenant).Delete("/owners/me").Want(204)
		me.AsRole("skipper of "+tenant, "admin").
			Post("/webhooks", `{"url":"http://localhost/`+tenant+`","paused":true}`).Want(201)
	}
	rig.AwaitLogged(t, storage, "--tenant north")
	rig.AwaitLogged(t, storage, "--tenant south")
	return server
}

func contents(path string) string { return string(rig.Must(os.ReadFile(path))) }

func TestNoCommandActsOnATenantThatWasOnlyAssumed(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		twoTenants(t, storage)
		backup := rig.File(t, "")
		exported := rig.WantRun(t, storage, "export --tenant north "+backup, 0, "north: exported")
		rig.WantRun(t, storage, "check --tenant north", 0, "north: nothing is wrong")
		good := contents(backup)
		rig.Equal(t, "it has north and south",
			[]bool{strings.Contains(good, "of north"), strings.Contains(good, "south")}, "[true false]")

		west := rig.WithTenants(t, storage, "tenants: [{id: west, hosts: [west]}]")
		for _, command := range []string{"export " + backup, "check", "check --repair", "import " + backup} {
			rig.WantRun(t, storage, command, 1, "--tenant", "the store has north, south")
			rig.WantRun(t, west, command, 1, "--tenant", "the store has north, south", "the tenants file has west")
			rig.WantRun(t, west, command+" --tenant nort", 1, `there is no tenant "nort"`)
		}
		for _, id := range []string{"nort", "default", "_format"} {
			rig.WantRun(t, storage, "export "+backup+" --tenant "+id, 1, "there is no tenant", "north, south")
		}
		rig.WantRun(t, storage, "import "+backup+" --tenant _format", 1, "cannot be a tenant's id")
		rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(rig.LoadRecord(1, ""))), 1, "north, south")
		ofWest := rig.File(t, strings.Replace(good, `"tenant":"north"`, `"tenant":"west"`, 1))
		rig.WantRun(t, west, "export --tenant west "+ofWest, 1, "no records here", "left as it was")
		rig.Equal(t, "the backup", contents(backup), good)

		// A tenants file may leave out a tenant that has departed.
		onlyNorth := rig.WithTenants(t, storage, "tenants: [{id: north, hosts: [north]}]")
		rig.WantRun(t, onlyNorth, "export "+backup, 0, "This is north alone", exported)
		rig.WantRun(t, onlyNorth, "check --tenant south", 0, "south: nothing is wrong")

		fresh := rig.SQLite(t)
		rig.WantRun(t, fresh, "import "+backup, 1, "--tenant", `the export is of "north"`)
		rig.WantRun(t, fresh, "import --tenant north "+backup, 0,
			strings.Replace(strings.TrimSpace(exported), "exported", "imported", 1))

		rig.WantRun(t, fresh, "import --tenant nrth "+backup, 0, "nrth is a new tenant", `the export is of "north"`)
		rig.WantRun(t, fresh, "export --tenant north "+backup+".d/x", 1, "cannot write "+backup+".d/x: no such file")

		rig.WantRun(t, storage, "dev --demo --listen 127.0.0.1:0", 1, "the store has north, south")
		for unserved, storage := range map[string]rig.Storage{"north, south": storage, "south": onlyNorth} {
			server, _ := rig.SpawnDev(t, storage)
			server.Terminate()
			server.Exit(t, time.Minute)
			rig.Equal(t, "the banner tells of "+unserved, strings.Contains(server.Output(), "also has "+unserved), true)
		}
	})
}

func TestAMistypedPlaceIsNotAnEmptyTenant(t *testing.T) {
	folder, database := rig.SQLite(t), rig.MongoDB(t)
	for _, storage := range []rig.Storage{folder, database, rig.WithTenants(t, database, northAndSouth)} {
		for _, command := range []string{"check", "check --repair", "export", "export --tenant north", "erase --tenant north"} {
			rig.WantRun(t, storage, command, 1, "there is no data in")
		}
	}
	rig.Equal(t, "files", rig.Must(os.ReadDir(folder.Data)), "[]")
	rig.Equal(t, "collections", rig.Must(rig.Database(t, database).ListCollectionNames(t.Context(), struct{}{})), "[]")
}

func TestAnExportThroughALinkReplacesTheFileBehindIt(t *testing.T) {
	storage, file, link := rig.SQLite(t), rig.File(t, "old"), filepath.Join(t.TempDir(), "latest")
	archive := rig.Archive(rig.LoadRecord(1, ""))
	rig.WantRun(t, storage, "import "+rig.File(t, archive), 0)
	rig.Check(os.Symlink(file, link))
	rig.WantRun(t, storage, "export "+link, 0)
	rig.Equal(t, "the link and the file", []string{rig.Must(os.Readlink(link)), contents(file)}, []string{file, archive})
}

// erase runs the command with an answer to its question.
func erase(storage rig.Storage, answer string) (string, error) {
	cmd := rig.Marina([]string{"MARINA_YES=true"}, append([]string{"erase", "--tenant", "north"}, rig.Flags(storage)...)...)
	cmd.Stdin = strings.NewReader(answer)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestErase(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		server := twoTenants(t, storage)
		north, south := rig.WantRun(t, storage, "export --tenant north", 0), rig.WantRun(t, storage, "export --tenant south", 0)
		rig.WantRun(t, rig.WithTenants(t, storage, northAndSouth), "erase --yes --tenant north", 1, "take it out first")
		for _, answer := range []string{"", "y\n", "south\n"} {
			out, err := erase(storage, answer)
			if err == nil || !strings.Contains(out, "boats: 1, loads: 1") || !strings.Contains(out, "nothing was erased") {
				t.Fatalf("after the answer %q: %v\n%s", answer, err, out)
			}
		}
		rig.Equal(t, "north so far", rig.WantRun(t, storage, "export --tenant north", 0), north)
		rig.Equal(t, "north is stored", strings.Contains(everythingIn(t, storage), "north"), true)

		rig.Must(erase(storage, "north\r\n"))
		rig.Equal(t, "mentions of north", strings.Count(everythingIn(t, storage), "north"), 0)
		rig.WantRun(t, storage, "erase --tenant north", 0, "nothing to erase; the store has south")
		rig.Equal(t, "south", rig.WantRun(t, storage, "export --tenant south", 0), south)
		server.Host("south").NewLoad()
		server.Host("north").Get("/loads").WantJSON(`{"loads":[],"total":0}`)
		rig.WantRun(t, storage, "erase --yes --tenant south", 0, "south: erased from", "not known whether south is still served")
	})
}

func TestNoCommandTakesAnEmptyURIForTheEmbeddedStoreInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	file := rig.File(t, rig.Archive(rig.LoadRecord(1, "")))
	for _, command := range []string{"import " + file, "export", "check", "erase --yes --tenant north", "dev", "serve boats"} {
		out, code := rig.Run(t, append(strings.Fields(command), "--mongodb", "")...)
		if code == 0 || !strings.Contains(out, "--mongodb is empty") {
			t.Fatalf("%s exited with %d, and said %s", command, code, out)
		}
	}
	t.Setenv("MARINA_MONGODB", "")
	out, code := rig.Run(t, "import", file, "--config", "")
	said := []int{code, strings.Count(out, "so the data is in the embedded store"), strings.Count(out, "tenants file is empty")}
	rig.Equal(t, out, said, "[0 1 1]")
}

func TestAnExportDoesNotReplaceAnotherTenants(t *testing.T) {
	t.Parallel()
	storage, file := rig.SQLite(t), filepath.Join(t.TempDir(), "backup")
	twoTenants(t, storage)
	for range 2 {
		rig.WantRun(t, storage, "export --tenant north "+file, 0)
	}
	north := contents(file)
	rig.WantRun(t, storage, "export --tenant south "+file, 1, `is an export of "north", and not of "south"`)
	rig.Equal(t, "the file", contents(file), north)
}

func TestATenantThatIsErasedAndAddedAgainHasNewOwners(t *testing.T) {
	t.Parallel()
	storage := rig.WithTenants(t, rig.SQLite(t), northAndSouth)
	north := rig.Start(t, rig.Dev(storage)).Host("north")
	serve := func(tenants string, status int) {
		rig.Check(os.WriteFile(storage.Config, []byte(tenants), 0o600))
		rig.Eventually(t, time.Minute, func() error {
			if r := north.Get("/loads"); r.Status != status {
				return errors.New(r.String())
			}
			return nil
		})
	}
	north.Unchecked = true
	north.As("captain").NewBoat()
	rig.AwaitLogged(t, storage, "--tenant north")
	serve("tenants: [{id: south, hosts: [south]}]", 404)
	rig.WantRun(t, storage, "erase --yes --tenant north", 0)
	time.Sleep(2 * time.Second) // Recovery, which notices that it has gone, runs each second.
	serve(northAndSouth, 200)
	north.As("captain").NewBoat()
	rig.WantRun(t, storage, "check --tenant north", 0)
}

func TestADamagedRowOfTheEmbeddedStoreFailsAlone(t *testing.T) {
	storage := rig.SQLite(t)
	anyone := rig.Start(t, rig.Dev(storage))
	loads := rig.Many(3, anyone.NewLoad)
	rig.AwaitLogged(t, storage, "")
	db := rig.Must(sql.Open("sqlite", filepath.Join(storage.Data, "loads.db")+"?_pragma=busy_timeout(10000)"))
	defer func() { rig.Check(db.Close()) }()
	rig.Must(db.Exec("UPDATE loads SET version = 'x' WHERE id = " + loads[0]))
	rig.Must(db.Exec("UPDATE loads SET tags = 'x' WHERE id = " + loads[1]))

	anyone.Get("/loads/"+loads[0]).WantCode(500, "unreadable")
	rig.Equal(t, "the list", anyone.Get("/loads").Want(200).Texts("loads", "id"), loads[1:])
	rig.WantRun(t, storage, "export", 1, "exported", "loads "+loads[0])
	rig.WantRun(t, storage, "check", 1, "loads "+loads[0])
	edits := rig.Race(20, func(i int) rig.Response {
		return anyone.Patch("/loads/"+loads[1+i%2], fmt.Sprintf(`{"volume":%d}`, 10+i))
	})
	rig.Equal(t, "edits of the load with damaged tags, and of the sound one", edits, map[int]int{200: 10, 503: 10})
}

// everythingIn returns every document of a database, or every byte of a folder.
func everythingIn(t *testing.T, storage rig.Storage) string {
	if storage.MongoDB == "" {
		// Another process reads them, since closing a file here would drop this one's locks on it.
		return rig.Must(rig.Output(storage.Data, rig.Need(t, "cat"), rig.Must(filepath.Glob(storage.Data+"/*.db*"))...))
	}
	db, all := rig.Database(t, storage), ""
	for _, name := range rig.Must(db.ListCollectionNames(t.Context(), struct{}{})) {
		for cursor := rig.Must(db.Collection(name).Find(t.Context(), struct{}{})); cursor.Next(t.Context()); {
			all += cursor.Current.String()
		}
	}
	return all
}
