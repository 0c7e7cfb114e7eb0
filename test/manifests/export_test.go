package manifests_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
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

// awkwardTexts resemble what a packing list's reader looks for, or what a spreadsheet would change.
var awkwardTexts = strings.Split(
	"$x|a.b|=1+1|Weight|Tare (kg)|Total|Subtotal:|Qty|500 kg|t|lb|1-40|007|1,250|03/04/2026|-|#N/A|@12|"+
		"two  spaces|a;=1|\"quoted\"|海港|Gross weight: 900 kg|TRUE|customer|"+
		"Item|120x80x95|Unit|1E5|'=1|Length|Width|Height (cm)|_x000D_|"+
		"detail.a|id|Delivery date|Pcs/ctn|Net|"+strings.Repeat("é", 60), "|")

func TestAnExportWithFortyDetailsImportsToTheSameLoads(t *testing.T) {
	rig.Equal(t, "names", len(awkwardTexts), 40)
	wholeCargo := func(c rig.Client) (all []string) {
		var page struct{ Loads []map[string]any }
		rig.Check(json.Unmarshal(c.Get("/loads?limit=100").Body, &page))
		for _, l := range page.Loads {
			all = append(all, fmt.Sprintf("%q %v %v %q\n", l["item"], l["weight"], l["quantity"],
				[]any{l["customer"], l["details"]}))
		}
		return all
	}
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me, dice := start(t, storage), rand.New(rand.NewPCG(30, 3))
		for i, text := range awkwardTexts {
			details := map[string]string{}
			for _, name := range awkwardTexts[:max(40-i/2*3, 0)] {
				details[name] = awkwardTexts[dice.IntN(40)]
			}
			details[fmt.Sprint("own ", i%3)] = strings.Repeat("é", 500)
			delete(details, awkwardTexts[i%3])
			load := map[string]any{"item": "Tea", "weight": 1 + i, "origin": "Oslo", "customer": text, "details": details,
				"quantity": 2 + i%7}
			me.Post("/loads", string(rig.Must(json.Marshal(load)))).Want(201)
		}
		me.Put("/loads/"+me.Get("/loads?limit=1").Text("loads", "id")+"/delivery", `{"note":"Total: 5 t"}`).Want(204)
		for _, format := range []string{"csv", "xlsx"} {
			empty, file := start(t, rig.SQLite(t)), string(me.Get("/loads?format="+format).Want(200).Body)
			rig.Equal(t, "doubts", empty.Upload("", file).Want(200).Texts("doubts", "message"), "[]")
			for i, got := range wholeCargo(empty) {
				rig.Equal(t, "through "+format, got, wholeCargo(me)[i])
			}
			empty.Upload("keep=all", file).WantText(`"existing":40`, `"differences":[]`)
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
			"status,carrier,carrier_name,created_at,customer,quantity,"+
			"delivered_at,delivered_by,delivered_by_name,received_by,delivery_note,damaged,eta\r\n"+
			`"=""9007199254740991""","=""007""",'=old,2,,,,2026-03-04,,aboard,`+boat+",Ark,2026-01-01T00:00:00Z,,,,,,,,,\r\n")
	for query, lines := range map[string]int{"": 1202, "q=tea&sort=-created": 1201, "status=aboard": 2, "q=none": 1} {
		file := string(me.Get("/loads?format=csv&" + query).Body)
		rig.Equal(t, fmt.Sprintf("lines of %q", query), strings.Count(file, "\n"), lines)
	}
	me.As("stranger").Get("/boats/"+boat+"/loads?format=xlsx").WantCode(403, "not_owner").WantHeader("Content-Disposition", "")
	me.Get("/loads?format=pdf").WantCode(400, "invalid_parameter").WantText(`"format":`)
	me.Get("/loads?format=csv&limit=5").WantCode(400, "invalid_parameter").WantText(`"limit":`)
}
