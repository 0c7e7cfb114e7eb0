package manifests_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// sender returns a function that sends rows with spaces between them, and checks the counts.
func sender(t *testing.T, c rig.Client) func(query, rows, want string) rig.Response {
	return func(query, rows, want string) rig.Response {
		t.Helper()
		report := c.Upload(query, "Ref,Item,Weight\n"+strings.ReplaceAll(rows, " ", "\n"))
		rig.Equal(t, rows, counts(report), want)
		return report
	}
}

func TestALineThatIsAddedToAnOrderIsStoredAndNoOther(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		send := sender(t, me)
		send("", "A,slate,1000 A,lime,50", "200 created 2, existing 0, refused 0")
		send("", "A,glue,300 A,slate,1000 A,lime,50", "200 created 1, existing 2, refused 0").WantText(`"differences":[]`)
		send("", "A,sand,70", "200 created 1, existing 0, refused 0")
		send("skip_bad=true", "B,slate,tbc B,lime,50", "200 created 1, existing 0, refused 1")
		send("", "B,slate,1000", "200 created 1, existing 0, refused 0")
		send("", "B,lime,50 B,lime,50", "200 created 1, existing 1, refused 0")
		rig.Equal(t, "the loads", items(me), "[slate lime glue sand lime slate lime]")
	})
}

func TestARowThatDiffersFromItsLoadIsListedAndChangesNothing(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		send := sender(t, me)
		const first = "A,slate,1000 A,slate,7 A,lime,50"
		send("", first, "200 created 3, existing 0, refused 0")
		ids := me.Get("/loads").Texts("loads", "id")
		send("", "A,slate,7 A,slate,1200 A,chalk,50", "200 created 0, existing 3, refused 0").WantText(fmt.Sprintf(
			`"differences":[{"row":3,"load":%s,"field":"weight","stored":1000,"read":1200},`+
				`{"row":4,"load":%s,"field":"item","stored":"lime","read":"chalk"}]`, ids[0], ids[2]))
		rig.Equal(t, "the weights", me.Get("/loads").Texts("loads", "weight"), "[1000 7 50]")

		me.Patch("/loads/"+ids[2], `{"item":"gypsum","weight":9,"reference":null}`).Want(200)
		report := send("", first, "200 created 0, existing 3, refused 0")
		rig.Equal(t, "of the row that it came from", report.Texts("differences", "field"), "[item weight reference]")
	})
}

func TestARowExistsByItsReferenceOrByItsFileAndPlace(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		send := sender(t, me)
		me.Post("/loads", `{"item":"typed","weight":1,"origin":"Oslo","reference":"a"}`).Want(201)
		send("", "A,a1,1 B,b1,tbc A,a2,1 B,b2,1", "422 created 0, existing 1, refused 1")
		send("skip_bad=true", "A,a1,1 B,b1,tbc A,a2,1 B,b2,1", "200 created 2, existing 1, refused 1")
		send("", "A,a1,1 B,b1,1 A,a2,1 B,b2,1", "200 created 1, existing 3, refused 0")
		send("", ",x,1 ,x,1", "200 created 2, existing 0, refused 0")
		send("", `,"x",1 ,x,1 `, "200 created 0, existing 2, refused 0")
		send("", ",x,1 ,y,1", "200 created 2, existing 0, refused 0")
		rig.Equal(t, "the loads", items(me), "[typed a2 b2 b1 x x x y]")

		ids := me.Get("/loads?limit=100").Texts("loads", "id")
		me.Delete("/loads/" + ids[2]).Want(204)
		me.Patch("/loads/"+ids[3], `{"reference":"C"}`).Want(200)
		me.Delete("/loads/" + ids[4]).Want(204)
		me.Patch("/loads/"+ids[5], `{"reference":"D"}`).Want(200)
		send("", "B,b1,1 B,b2,1", "200 created 2, existing 0, refused 0")
		send("", "B,b1,1 B,b2,1", "200 created 0, existing 2, refused 0")
		send("", ",x,1 ,x,1", "200 created 1, existing 1, refused 0")
		send("", ",x,1 ,x,1", "200 created 0, existing 2, refused 0")
	})
}

func TestAPlaceholderIsNoReference(t *testing.T) {
	me := start(t, rig.SQLite(t))
	const first, second = "Ref,Item,Weight\nN/A,Tea,5\n-,Rice,4\n", "Ref,Item,Weight\nn/a,Steel,500\n-,Cars,4000\nTBC,Salt,tbc\n"
	rig.Equal(t, "one file", counts(me.Upload("", first)), "200 created 2, existing 0, refused 0")
	for _, want := range []string{"created 2, existing 0", "created 0, existing 2"} {
		report := me.Upload("skip_bad=true", second).WantText("count as new in a changed file")
		rig.Equal(t, "another", counts(report), "200 "+want+", refused 1")
	}
}
