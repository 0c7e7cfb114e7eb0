package mongodb_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// ownServer returns a store on a replica set that has nothing else, because a dump with the oplog is of a whole server.
func ownServer(t *testing.T) (storage rig.Storage, address string) {
	server := rig.NewMongod(t, "--replSet=rs")
	rig.Initiate(rig.Connect(t, "mongodb://"+server.Address+"/?directConnection=true"), "rs", server.Address)
	uri := "mongodb://" + server.Address + "/marina?replicaSet=rs"
	return rig.Storage{Data: t.TempDir(), MongoDB: uri, Timeout: time.Minute}, server.Address
}

func runTool(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

// These are the steps of the manual.
func TestADumpUnderTrafficRestores(t *testing.T) {
	t.Parallel()
	rig.Need(t, "mongodump")
	rig.Need(t, "mongorestore")
	live, liveAddress := ownServer(t)
	served := rig.WithTenants(t, live, "tenants: [{id: north, hosts: [north]}, {id: south, hosts: [south]}]")
	server, anyone := rig.SpawnDev(t, served)
	north := rig.StartTraffic(anyone.Host("north"), 4, 10*time.Millisecond)
	south := rig.StartTraffic(anyone.Host("south"), 2, 10*time.Millisecond)
	for range 15 {
		north.AwaitFlow(t)
	}
	earlier := anyone.Host("north").NewLoad()
	dump := "--archive=" + filepath.Join(t.TempDir(), "dump.gz")
	runTool(t, "mongodump", "--uri=mongodb://"+liveAddress+"/?replicaSet=rs", "--oplog", "--gzip", dump)
	later := anyone.Host("north").NewLoad()
	north.Stop()
	south.Stop()
	server.Kill()

	restored, restoredAddress := ownServer(t)
	log := runTool(t, "mongorestore", "--uri=mongodb://"+restoredAddress+"/?replicaSet=rs", "--oplogReplay", "--gzip", dump)
	if !regexp.MustCompile(`applied [1-9]\d* oplog entries`).MatchString(log) {
		t.Fatalf("nothing was written during the dump:\n%s", log)
	}
	for _, tenant := range []string{"north", "south"} {
		// The dump is of one moment, so it may have unfinished changes, and nothing else to mend.
		for line := range strings.Lines(rig.WantRun(t, restored, "check --repair --tenant "+tenant, 0)) {
			if !strings.Contains(line, "has been pending") && !strings.HasPrefix(line, tenant+": ") {
				t.Errorf("check found more than an unfinished change: %s", line)
			}
		}
		rig.WantRun(t, restored, "check --tenant "+tenant, 0)
	}

	file := filepath.Join(t.TempDir(), "north.jsonl")
	rig.WantRun(t, restored, "export --tenant north "+file, 0)
	rig.WantRun(t, live, "erase --tenant north --yes", 0)
	rig.WantRun(t, live, "import --tenant north "+file, 0)
	rig.WantRun(t, live, "check --tenant north", 0)

	again := rig.Start(t, rig.Dev(served)).Host("north")
	again.Get("/loads/" + earlier).Want(200)
	again.Get("/loads/" + later).Want(404)
	rig.NewReader(again).Poll()()
	rig.WantRun(t, live, "export --tenant south", 0, `"kind":"loads"`)
}
