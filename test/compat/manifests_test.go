package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// rightlyRead has files that 0.2.0 reads or refuses as it should, with / for their line ends, and their queries.
var rightlyRead = [][2]string{
	{"Week 9, draft /  / ;Goods;Weight / ;Tea;1,5 / ;; / ;Goods;Weight / ;Rice;2", ""},
	{"Item,Weight,Volume / ,t,l / Salt,1.5,500 / Sand,2,", ""},
	{"Ref,Item,Weight / 7,Tea,1 / Subtotal,,1 / 8,Total station,2 / TOTAL:,,3", ""},
	{"Item,Weight / Oats,1 / Rye,2 / ,3", ""},
	{"Item,Weight / Pins,1 / Nails,2 / Bolts,3 / Nuts,3", ""},
	{"Item,Qty,Weight,Price / Slate,40,1000,9.5 / Lime,10,50,3", ""},
	{"Item,Weight,Unit / Ore,1,t / Wire,2,pcs", ""},
	{"Item,Wt (lb),Vol / Wool,1,2 ft3 / Flax,2 kg,0 / Down,-,1.0001", ""},
	{"Item;Weight;ETA / Caf\xe9;1;03/04/2026 / Malt;1;13/4/2026", ""},
	{"What,Heft,When / Hops,1.250,03/04/2026", "column.item=What&column.weight=Heft&decimal=point&unit.weight=t"},
	{"PO,Goods,Weight,From,To / P-1,Jam,tbc,Oslo,Leith / P-1,Figs,5,Oslo,Leith / ,Tar,7,,", "skip_bad=true"},
	{"PO,Goods,Weight / P-2,Jam,tbc / P-2,Figs,5", ""},
	{"Item,Weight (tons) / Coal,1", ""},
	{"Item;Weight / Peat;1,250 / Bark;7", ""},
	{"Item,Weight / Cork,5 / Reed,", ""},
	{"ID,Carrier,Item,Net weight,Gross weight,Status / 1,X,Teak,9,10,ok / 2,X,Elm,18,20,ok", ""},
}

func TestAManifestIsReadAsTheReleaseReadItAndIsNotStoredTwice(t *testing.T) {
	t.Parallel()
	eachReleaseSince(t, "0.2.0", func(t *testing.T, released release) {
		storage := rig.SQLite(t)
		c := rig.NewClusterOf(t, []string{released.program()}, storage, released.services(), dock...)
		_, fresh := rig.SpawnDev(t, rig.SQLite(t), dock...)
		files := map[string]string{released.file("docs/manifest.csv"): ""}
		for _, c := range rightlyRead {
			files[strings.ReplaceAll(c[0], " / ", "\n")] = c[1]
		}
		outcome := func(r rig.Response) string {
			return fmt.Sprint(r.Status, " ", r.Text("rows"), " ", r.Text("created"), " ", r.Text("refused"))
		}
		for file, query := range files {
			rig.Equal(t, file, outcome(fresh.As("me").Upload(query, file)), outcome(c.As("me").Upload(query, file)))
		}
		was, now := c.Get("/loads?limit=100"), fresh.Get("/loads?limit=100")
		for member := range strings.FieldsSeq("item weight volume reference origin destination delivery_date") {
			rig.Equal(t, member, now.Texts("loads", member), was.Texts("loads", member))
		}

		for _, replicas := range c.Replicas {
			replicas[0].Kill()
		}
		_, upgraded := rig.SpawnDev(t, storage, dock...)
		for file, query := range files {
			again := upgraded.As("me").Upload(query, file)
			// The release stored no quantity.
			isQuantity := func(name string) bool { return name == "quantity" }
			differing := slices.DeleteFunc(again.Texts("differences", "field"), isQuantity)
			rig.Equal(t, file, []any{again.Text("created"), differing}, "[0 []]")
		}
	})
}
