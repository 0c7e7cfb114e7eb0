package manifests_test

import (
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestADoubtfulFileIsStoredAndCountedUnlessTheImportIsStrict(t *testing.T) {
	const file = "Goods,Qty,Weight (kg)\nSlate,40,25\nLime,10,5\n"
	_, anyone := rig.SpawnDev(t, rig.SQLite(t), "MARINA_UNITS=kg,m3")
	anyone.Upload("strict=true", file).WantCode(422, "manifest_refused").WantText("because of the doubts",
		`"about":"weight_per","column":"Weight (kg)"`,
		`"answers":[{"query":"weight_per=line","weight":30},{"query":"weight_per=piece","weight":1050}]`)
	rig.Equal(t, "after a strict import", items(anyone), "[]")
	anyone.Upload("dry_run=true", file).Want(200)
	anyone.Upload("", file).Want(200).WantText(`"totals":{"weight":30,"volume":0}`, `"about":"weight_per"`)
	anyone.Get("/metrics").WantText(`marina_manifest_doubts_total{about="weight_per",component="loads"} 1`)
}

func TestThePackingListAgreesWithItsTotalAndBoardsABoat(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		me.Upload("strict=true", rig.ReadFile("docs/packing-list.csv")).Want(200).WantText(`"weight":1290,"stated_weight":1290`)
		boat, loads := me.NewBoat(), me.Get("/loads").Texts("loads", "id")
		me.Put("/boats/"+boat+"/capacity", `{"weight":1289.999}`).Want(200)
		me.Post("/boats/"+boat+"/loads", rig.Loads(loads...)).WantText("over_capacity")
		me.Put("/boats/"+boat+"/capacity", `{"weight":1290}`).Want(200)
		me.Post("/boats/"+boat+"/loads", rig.Loads(loads...)).Want(204)
	})
}
