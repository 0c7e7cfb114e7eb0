package data_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestVoyagesAndTrackingLinksAreExportedCheckedAndErased(t *testing.T) {
	t.Parallel()
	from := rig.SQLite(t)
	me := rig.Start(t, rig.Dev(from)).As("me")
	load := me.Post("/loads", `{"item":"Tea","weight":1,"origin":"Oslo","destination":"Bodø"}`).Want(201).ID()
	boat := me.NewBoat(`"loads":[` + load + `]`)
	voyage := "/boats/" + boat + "/voyage"
	me.Put(voyage, `{"calls":[{"port":"Bergen"},{"port":"Bodø","eta":"2027-01-05T08:00:00+01:00"}]}`).Want(200)
	me.Post(voyage+"/arrival", `{"port":"Bergen"}`).Want(200)
	link := rig.Must(url.Parse(me.Post("/loads/"+load+"/tracking", "").Text("url"))).Path
	shown := func(c rig.Client) string {
		return fmt.Sprintf("%s %s %s", c.Get(voyage).Want(200).Body, c.Get(link).Want(200).Body, c.Post("/plans", "").Body)
	}
	backup := rig.File(t, "")
	rig.WantRun(t, from, "export "+backup, 0)

	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		for problem, damage := range map[string][2]string{
			"call 1 has no port": {`"voyage":{"calls":[{"port":"Bergen"`, `"voyage":{"calls":[{"port":""`},
			"tracking token":     {`"tracking":"`, `"tracking":"x`},
		} {
			damaged := rig.File(t, strings.ReplaceAll(contents(backup), damage[0], damage[1]))
			rig.WantRun(t, storage, "import "+damaged, 1, problem)
		}
		rig.WantRun(t, storage, "import "+backup, 0)
		rig.WantRun(t, storage, "check", 0, "nothing is wrong")
		restored := rig.Start(t, rig.Dev(storage)).As("me")
		rig.Equal(t, "what is shown", shown(restored), shown(me.In(t)))
		if storage.MongoDB != "" {
			rig.Must(rig.Database(t, storage).Collection("boats").UpdateOne(t.Context(),
				rig.BSON(`{"tenant": "default", "tags": "*"}`), rig.BSON(`{"$set": {"body.voyage.calls": [{"port": ""}]}}`)))
			rig.WantRun(t, storage, "check", 1, "boats "+boat+": the calls of its voyage: call 1 has no port")
		}
		rig.WantRun(t, storage, "erase --tenant default --yes", 0)
		restored.Get(link).Want(404)
	})
}
