package mongodb_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/test/rig"
)

// edit changes a document of the default tenant, as another tool would.
func edit(t *testing.T, db *mongo.Database, collection, id, update string) {
	t.Helper()
	result := rig.Must(db.Collection(collection).UpdateByID(t.Context(), "default/"+id, rig.BSON("%s", update)))
	rig.Equal(t, "documents edited", result.MatchedCount, 1)
}

// walk follows a list to its end, and returns the ids.
func walk(c rig.Client, list, query string) (ids []string) {
	for next := "/" + list + query; next != ""; {
		page := c.Get(next).Want(200)
		ids, next = append(ids, page.Texts(list, "id")...), page.Text("next")
	}
	return ids
}

func TestNumbersThatAnotherToolSavedAreRead(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"$toDouble", "$toDecimal", "$toLong"} {
		t.Run(kind, func(t *testing.T) {
			storage := rig.NeedMongoDB(t)
			me, db := rig.Start(t, rig.Dev(storage)).As("me"), rig.Database(t, storage)
			load := me.NewLoad()
			boat := me.NewBoat(`"loads":[` + load + `]`)
			rig.AwaitLogged(t, storage, "")
			shown := func() string { return string(me.Get("/boats").Body) + string(me.Get("/loads").Body) }
			before, exported := shown(), rig.WantRun(t, storage, "export", 0)

			for collection, fields := range map[string]string{
				"loads": "body.volume body.carrier body.fence.epoch", "boats": "body.length body.owner.id",
			} {
				for field := range strings.FieldsSeq("id created version format " + fields) {
					convert := mongo.Pipeline{rig.BSON(`{"$set": {%q: {%q: "$%[1]s"}}}`, field, kind)}
					ours := rig.BSON(`{"tenant": "default"}`)
					result := rig.Must(db.Collection(collection).UpdateMany(t.Context(), ours, convert))
					rig.Equal(t, "documents converted", result.MatchedCount, 1)
				}
			}
			rig.Equal(t, "what is shown", shown(), before)
			rig.Equal(t, "the export", len(rig.WantRun(t, storage, "export", 0)), len(exported))
			rig.WantRun(t, storage, "check", 0)
			me.Delete(rig.Aboard(boat, load)).Want(204)
			me.Patch("/loads/"+load, `{"weight":2}`).WantText(`"volume":3,"weight":2`)
		})
	}
}

func TestAnUnreadableDocumentFailsAlone(t *testing.T) {
	t.Parallel()
	damages := []string{
		`{"$set": {"body.volume": 5.5}}`, `{"$set": {"body.volume": "five"}}`,
		`{"$set": {"body.volume": {"$numberDouble": "NaN"}}}`,
		`{"$set": {"body.origin": {"$date": "2026-01-01T00:00:00Z"}}}`, `{"$set": {"body": "text"}}`, `{"$set": {"body": null}}`,
		`{"$unset": {"body": 1}}`, `{"$unset": {"version": 1}}`, `{"$set": {"created": "today"}}`, `{"$set": {"id": 7}}`,
	}
	storage := rig.NeedMongoDB(t)
	_, anyone := rig.SpawnDev(t, storage, "MARINA_NO_HISTORY=true")
	db := rig.Database(t, storage)
	var good, named []string
	for i, damage := range damages {
		if i%4 == 0 {
			good = append(good, anyone.NewLoad())
		}
		bad := anyone.NewLoad()
		edit(t, db, "loads", bad, damage)
		named = append(named, "loads "+bad+": it cannot be read: ")
		for _, method := range []string{"GET", "DELETE"} {
			anyone.Do(method, "/loads/"+bad, "").WantCode(500, "unreadable").WantText(bad).WantHeader("Retry-After", "")
		}
	}
	// A field that Marina does not know may be of any type.
	edit(t, db, "loads", good[0], `{"$set": {"body.seen": {"$date": "2026-01-01T00:00:00Z"}, "body.price": 0.5}}`)

	counted := func() string {
		metric := regexp.MustCompile(`marina_store_unreadable_total\{collection="loads"\} (\d+)`)
		return string(metric.FindSubmatch(anyone.Get("/metrics").Body)[1])
	}
	rig.Equal(t, "counted so far", counted(), 2*len(damages))
	for _, limit := range []int{1, 2, 100} {
		rig.Equal(t, "the loads", walk(anyone, "loads", fmt.Sprint("?limit=", limit)), good)
	}
	rig.Equal(t, "counted after three walks", counted(), 5*len(damages))

	rig.WantRun(t, storage, "check", 1, append(named, `"body/volume" is not of its field's type`, "10 wrong")...)
	rig.WantRun(t, storage, "check --repair", 1, "not mended: correct it in the database", "0 mended, and 10 not")
	file := rig.File(t, "")
	rig.WantRun(t, storage, "export "+file, 1, append(named, "exported 3 records", "all but 10")...)
	backup := rig.File(t, "a good backup")
	rig.WantRun(t, storage, "export "+backup, 1, backup+".partial")
	rig.Equal(t, "the backup", string(rig.Must(os.ReadFile(backup))), "a good backup")
	rig.Equal(t, "what was saved beside it", rig.Must(os.ReadFile(backup+".partial")), rig.Must(os.ReadFile(file)))
	rig.WantRun(t, rig.SQLite(t), "import "+file, 0, "imported 3 records")
	rig.Equal(t, "the file has the last load", strings.Contains(string(rig.Must(os.ReadFile(file))), good[2]), true)
}

func TestAnUnreadableDocumentHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	storage := rig.WithTenants(t, rig.NeedMongoDB(t), `tenants: [{id: default, hosts: ["*"], access: members}]`)
	anyone, db := rig.Start(t, rig.Dev(storage)), rig.Database(t, storage)
	me, you := anyone.As("me"), anyone.As("you")
	badLoad, besideIt, onBadBoat := me.NewLoad(), me.NewLoad(), me.NewLoad()
	goodBoat, badBoat := me.NewBoat(`"loads":[`+badLoad+`,`+besideIt+`]`), me.NewBoat(`"loads":[`+onBadBoat+`]`)
	rig.AwaitLogged(t, storage, "") // Emptying an outbox could write over an edit.
	edit(t, db, "loads", badLoad, `{"$set": {"body.volume": 5.5}}`)
	edit(t, db, "boats", badBoat, `{"$set": {"body.length": 5.5}}`)

	rig.Equal(t, "boats", walk(me, "boats", ""), []string{goodBoat})
	rig.Equal(t, "carriers", me.Get("/loads").Want(200).Texts("loads", "carrier", "id"), []string{goodBoat, badBoat})
	// The boat is not taken to be gone, or to have no owner.
	you.Patch("/loads/"+onBadBoat, `{"volume":9}`).WantCode(500, "unreadable")
	you.Put("/owners/me/boats/"+badBoat, "").WantCode(500, "unreadable")
	me.Put(rig.Aboard(goodBoat, onBadBoat), "").WantCode(500, "unreadable")
	rig.WantRun(t, storage, "check", 1, "boats "+badBoat+": it cannot be read", "loads "+badLoad+": it cannot be read", "2 wrong")

	// A saga's marks were taken out by hand, and its tag left.
	edit(t, db, "boats", goodBoat, `{"$push": {"tags": "pending"}}`)
	rig.WantRun(t, storage, "check", 1, "2 wrong")

	me.Delete("/owners/me").Want(204)
	you.Get("/loads/" + besideIt).WantText(`"carrier":null`)
	edit(t, db, "loads", badLoad, `{"$set": {"body.volume": 5}}`)
	edit(t, db, "boats", badBoat, `{"$set": {"body.length": 5}}`)
	rig.WantRun(t, storage, "check --repair", 0, "put it ashore")
	rig.Equal(t, "ashore, once all is mended", you.Get("/loads?carrier=none").Text("total"), 3)
}

func TestAnUnreadableDocumentHoldsUpNoOthersEvents(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	c, db := rig.NewCluster(t, storage, 1, rig.Services()), rig.Database(t, storage)
	c.Replicas["events"][0].Kill()
	bad, good := c.NewLoad(), c.NewLoad()
	edit(t, db, "loads", bad, `{"$set": {"body.volume": 5.5}}`)
	c.Start(t, 0, "events")
	reader := rig.NewReader(c.Client)
	rig.Equal(t, "the first event's load", reader.Await(1)[0].Data.Load, good)
	edit(t, db, "loads", bad, `{"$set": {"body.volume": 5}}`)
	rig.Equal(t, "the next, once it is mended", reader.Await(2)[1].Data.Load, bad)

	edit(t, db, "events", "1", `{"$set": {"body.events": 7}}`)
	reader.Get("/events").WantCode(500, "unreadable")
	rig.WantRun(t, storage, "check", 1, "events 1: it cannot be read")
}
