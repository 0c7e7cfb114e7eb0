package manifests_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

var awkwardLoads = []string{
	`"item":"=1+1","weight":1.234,"reference":"007","origin":"Tromsø","destination":"+47 海港"`,
	`"item":"Oak, \"planed\"","volume":9999999999,"reference":"1234567890123456789","delivery_date":"2026-04-03"`,
	`"item":"'@home","weight":0.5,"volume":2,"reference":"1-2","creation_date":"2026-03-04"`,
	`"item":"pipe;=1+1;x","weight":4,"reference":"a;'=1","origin":"＝Oslo"`,
	`"item":"@12 ctn","weight":4,"reference":"@1","origin":"Oslo"`,
	`"item":"Total","weight":3,"origin":"Oslo"`,
}

func cargo(c rig.Client) (all [][]string) {
	loads := c.Get("/loads?limit=100")
	for member := range strings.FieldsSeq("item weight volume reference origin destination creation_date delivery_date") {
		all = append(all, loads.Texts("loads", member))
	}
	return all
}

func TestAnExportImportsToTheSameLoads(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		for _, members := range awkwardLoads {
			me.Post("/loads", "{"+members+"}").Want(201)
		}
		for _, format := range []string{"csv", "xlsx"} {
			file := me.With("Accept", "text/csv").Get("/loads?format="+format).Want(200).
				WantHeader("Content-Disposition", `attachment; filename="loads.`+format+`"`)
			rig.Equal(t, "a formula after a semicolon", strings.Contains(string(file.Body), "pipe;=1"), false)
			empty := start(t, rig.SQLite(t))
			empty.Upload("", string(file.Body)).Want(200)
			rig.Equal(t, "through "+format, cargo(empty), cargo(me))
		}
	})
}

func TestAnExportIsTheWholeFilteredList(t *testing.T) {
	storage := rig.SQLite(t)
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(
		`loads 9007199254740991 {"item":"=old","weight":2,"creation_date":"3/4/2026","reference":"007"}`)), 0)
	me := start(t, storage)
	boat := me.Post("/boats", `{"name":"Ark","type":"Barge","length":9,"loads":[9007199254740991]}`).Want(201).ID()
	me.Upload("", rig.Manifest("tea", 1200)).Want(200)
	rig.Equal(t, "a boat's", string(me.Get("/boats/"+boat+"/loads?format=CSV").Body),
		"\ufeffid,reference,item,weight (kg),volume (m3),origin,destination,creation_date,delivery_date,"+
			"status,carrier,carrier_name,created_at\r\n"+
			`"=""9007199254740991""","=""007""",'=old,2,,,,2026-03-04,,aboard,`+boat+",Ark,2026-01-01T00:00:00Z\r\n")
	for query, lines := range map[string]int{"": 1202, "q=tea&sort=-created": 1201, "status=aboard": 2, "q=none": 1} {
		file := string(me.Get("/loads?format=csv&" + query).Body)
		rig.Equal(t, fmt.Sprintf("lines of %q", query), strings.Count(file, "\n"), lines)
	}
	me.As("stranger").Get("/boats/"+boat+"/loads?format=xlsx").WantCode(403, "not_owner").WantHeader("Content-Disposition", "")
	me.Get("/loads?format=pdf").WantCode(400, "invalid_parameter").WantText(`"format":`)
	me.Get("/loads?format=csv&limit=5").WantCode(400, "invalid_parameter").WantText(`"limit":`)
}
