package mongodb_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/test/rig"
)

// operation is an entry of the server's profiler.
type operation struct {
	At           time.Time `bson:"ts"`
	Op           string    `bson:"op"`
	Namespace    string    `bson:"ns"`
	Command      bson.Raw  `bson:"command"`
	Plan         string    `bson:"planSummary"`
	Sorted       bool      `bson:"hasSortStage"`
	KeysExamined int       `bson:"keysExamined"`
	DocsExamined int       `bson:"docsExamined"`
	Returned     int       `bson:"nreturned"`
	Matched      int       `bson:"nMatched"`
}

func (o operation) kind() string {
	if o.Op == "update" || o.Op == "remove" {
		return o.Op
	}
	return o.Command.Index(0).Key()
}

// asked is how many values the filter lists, and how many results a client has skipped. Each costs a key.
func (o operation) asked() (n int) {
	// An update calls its filter q.
	for _, path := range [][]string{{"filter", "_id", "$in"}, {"filter", "tags", "$in"}, {"q", "_id", "$in"}} {
		values, _ := o.Command.Lookup(path...).ArrayOK()
		listed, _ := values.Values()
		n += len(listed)
	}
	skipped, _ := o.Command.Lookup("skip").AsInt64OK()
	return n + int(skipped)
}

func (o operation) problem(serving bool) string {
	limit, _ := o.Command.Lookup("limit").AsInt64OK()
	switch {
	case strings.Contains(o.Plan, "COLLSCAN"):
		return "scans a collection"
	case o.Sorted:
		return "sorts in memory"
	case o.kind() != "count":
		if max(o.KeysExamined, o.DocsExamined) > 2*(o.Returned+o.Matched+o.asked())+4 {
			return "examines much more than it returns"
		}
	// A count returns one number. This plan reads exactly the keys that it counts.
	case o.Plan != "EOF" && (!strings.HasPrefix(o.Plan, "COUNT_SCAN") || o.DocsExamined > 0):
		return "examines more than it counts"
	case serving && limit > 0 && o.KeysExamined > 20_000:
		return "makes a request count a large list"
	}
	return ""
}

// stockUp gives the large tenant thousands of everything else.
func stockUp(t *testing.T, storage rig.Storage) {
	var records []string
	ports := []string{"Leith", "Bergen", "Visby"}
	for id := 1; id <= 2000; id++ {
		owner := fmt.Sprintf(`"owner":{"id":%d,"sub":"sub-%[1]d"}`, id%10+1)
		records = append(records,
			fmt.Sprintf(`owners %d {"sub":"sub-%[1]d"}`, id),
			rig.BoatRecord(id, `,"public":true,`+owner),
			rig.LoadRecord(100_000+id, fmt.Sprintf(`,"destination":%q,"delivery_date":"1/%d/2027"`, ports[id%3], id%31+1)),
			fmt.Sprintf(`songs %d {"name":"n","artist":"a","length":1}`, id),
			fmt.Sprintf(`playlists %d {"name":"n","description":"d",%s,"songs":[%d]}`, id, owner, id%500+1))
	}
	slices.Sort(records)
	rig.WantRun(t, storage, "import --tenant large "+rig.File(t, rig.Archive(records...)), 0)
}

func awaitMigration(t *testing.T, c rig.Client) {
	rig.Eventually(t, 2*time.Minute, func() error {
		if r := c.Get("/loads?status=delivered"); r.Status != 200 {
			return fmt.Errorf("%s", r)
		}
		return nil
	})
}

func TestTheProfilerShowsNoWaste(t *testing.T) {
	t.Parallel()
	storage := rig.WithTenants(t, rig.NeedMongoDB(t), "tenants: [{id: empty, hosts: [empty]}, {id: large, hosts: [large]}]")
	migrated := rig.Sized(3000, large-1)
	rig.Fill(t, storage, "large", migrated+1, large)
	stockUp(t, storage)
	rig.FillFormat1(t, storage, "large", 1, migrated) // The import would have migrated them.
	createShardIndexes(t, storage)
	db := rig.Database(t, storage)
	capped := options.CreateCollection().SetCapped(true).SetSizeInBytes(256 << 20)
	rig.Check(db.CreateCollection(t.Context(), "system.profile", capped))
	rig.Check(db.RunCommand(t.Context(), rig.BSON(`{"profile": 2}`)).Err())

	// Another tool has filled the large lists, so the first request for each counts it.
	first := rig.Start(t, rig.Dev(storage)).Host("large")
	awaitMigration(t, first)
	rig.UseEverything(first, "sub-4")
	tallied := time.Now()
	anyone := rig.Start(t, rig.Dev(storage))
	// The planner keeps the plan that won for one tenant, and tries it on the next.
	for round := range 3 {
		rig.UseEverything(anyone.Host("empty"), "me")
		rig.UseEverything(anyone.Host("large"), fmt.Sprint("sub-", round+1))
	}
	time.Sleep(2 * time.Second) // for a pass of each recovery
	commandsBegan := time.Now()
	for _, tenant := range []string{"empty", "large"} {
		rig.WantRun(t, storage, "check --tenant "+tenant, 0)
		rig.WantRun(t, storage, "export --tenant "+tenant+" "+rig.File(t, ""), 0)
	}
	rig.Check(db.RunCommand(t.Context(), rig.BSON(`{"profile": 0}`)).Err())

	var operations []operation
	planned := rig.BSON(`{"appName": "marina", "planSummary": {"$exists": true, "$ne": "RECORD_STORE_FAST_COUNT"}}`)
	rig.Check(rig.Must(db.Collection("system.profile").Find(t.Context(), planned)).All(t.Context(), &operations))
	kinds, problems := map[string]int{}, map[string]operation{}
	for _, o := range operations {
		kinds[o.kind()]++
		if problem := o.problem(o.At.After(tallied) && o.At.Before(commandsBegan)); problem != "" {
			problems[fmt.Sprintf("%s on %s %s", o.kind(), o.Namespace, problem)] = o
		}
	}
	for problem, o := range problems {
		t.Errorf("%s: %s, %d keys for %d documents: %.400s", problem, o.Plan, o.KeysExamined, o.Returned, o.Command)
	}
	rig.Equal(t, "kinds of operation", slices.Sorted(maps.Keys(kinds)), "[aggregate count find getMore remove update]")
	t.Log(kinds)
}
