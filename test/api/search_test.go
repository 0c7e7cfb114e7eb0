package api_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// walk follows a list to its end, and returns one member of each item.
func walk(c rig.Client, path, member string) (found []string) {
	c.T.Helper()
	list, _, _ := strings.Cut(path[1:], "?")
	for path != "" {
		page := c.Get(path).Want(200)
		found, path = append(found, page.Texts(list, member)...), page.Text("next")
	}
	return found
}

func TestFindingLoads(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		var ids []string
		for _, members := range []string{
			`"item":"Crème fraîche","origin":"Le Havre","destination":"Tromsø","reference":"PO-1"`,
			`"item":"Cream","origin":"Oslo","destination":"Le Havre","reference":"po-1"`,
			`"item":"冷凍まぐろ","origin":"Oslo","reference":"PO-10"`,
			`"item":"a.*[b%_","origin":"OSLO"`,
		} {
			ids = append(ids, me.Post("/loads", `{"volume":1,`+members+`}`).Want(201).ID())
		}
		boat := me.NewBoat(`"loads":[` + ids[0] + "," + ids[2] + `]`)
		me.Put("/loads/"+ids[3]+"/delivery", "").Want(204)
		want := func(query string, places ...int) {
			t.Helper()
			var wanted []string
			for _, place := range places {
				wanted = append(wanted, ids[place])
			}
			query = rig.Must(url.ParseQuery(query)).Encode()
			rig.Equal(t, query, walk(me, "/loads?limit=1&"+query, "id"), wanted)
			rig.Equal(t, "the total of "+query, me.Get("/loads?limit=1&"+query).Text("total"), len(wanted))
			slices.Reverse(wanted)
			rig.Equal(t, query+", newest first", walk(me, "/loads?limit=1&sort=-created&"+query, "id"), wanted)
		}
		want("q=", 0, 1, 2, 3)
		want("q=CRE", 0, 1)
		want("q=c", 0, 1)
		want("q=creme tromso", 0)
		want("q=havre po", 0, 1)
		want("q=reme")
		want("q=まぐろ", 2)
		want("q=.*[b", 3)
		want("reference=Po-1", 0, 1)
		want("reference=PO")
		want("origin=oslo", 1, 2, 3)
		want("destination=TROMSØ", 0)
		want("status=Aboard", 0, 2)
		want("status=waiting", 1)
		want("status=delivered&origin=oslo", 3)
		want("carrier=none&q=oslo", 1, 3)
		want("carrier="+boat+"&origin=oslo&status=aboard&reference=po-10&q=冷", 2)
		rig.Equal(t, "by offset", me.Get("/loads?q=oslo&offset=2").Texts("loads", "id"), ids[3:])

		me.Patch("/loads/"+ids[0], `{"item":"Butter","reference":null}`).Want(200)
		me.Delete("/loads/" + ids[1]).Want(204)
		me.Delete("/boats/" + boat).Want(204)
		want("q=cre")
		want("reference=po-1")
		want("q=butt&status=waiting", 0)
	})
}

func TestCodesAndNamesAreFoundHoweverTheyAreWritten(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		me.Upload("", "Ref,Goods,Weight,To\nMSCU1234567,Slate,1,Lübeck\nTGHU 765432-1,Twine,1,Tromsø\n"+
			"PO-1041,Floats,1,Leith\nPO2052,냉동망고,1,Leith\n,Buoys,1,Muenster\n").Want(200)
		for query, item := range map[string]string{
			"q=MSCU 123456-7": "Slate", "q=1234567": "Slate", "q=Luebeck": "Slate", "destination=luebeck": "Slate",
			"q=TGHU7654321": "Twine", "destination=Tromso": "Twine", "q=7654321 twine&destination=TROMSØ": "Twine",
			"q=PO1041": "Floats", "q=PO-2052": "냉동망고", "q=2052": "냉동망고", "q=망고": "냉동망고", "q=Münster": "Buoys",
			"destination=Münster": "Buoys", "destination=Munster": "", "destination=Münst": "",
			"q=PO-1042": "", "q=234567": "", "reference=PO1041": "", "destination=Troms": "",
		} {
			found := me.Get("/loads?" + rig.Must(url.ParseQuery(query)).Encode()).Want(200)
			rig.Equal(t, query, found.Texts("loads", "item"), "["+item+"]")
			rig.Equal(t, "the total of "+query, found.Text("total"), min(len(item), 1))
		}
		me.Post("/boats", `{"name":"Möwe HH-12","type":"Goélette","length":9}`).Want(201)
		for _, query := range []string{"q=hh12", "q=moewe", "name=mowe+hh-12", "type=goelette", "type=GO%C3%89LETTE&owner=me"} {
			rig.Equal(t, query, me.Get("/boats?"+query).Text("total"), 1)
		}
		me.Post("/boats", `{"name":"Moewe HH-12","type":"Faehre","length":9}`).Want(201)
		me.Post("/boats", `{"name":"Mowe HH-12","type":"Fähre","length":9}`).Want(201)
		rig.Equal(t, "by name", me.Get("/boats?name=m%C3%B6we+hh-12").Text("total"), 3)
		rig.Equal(t, "by type", me.Get("/boats?type=f%C3%A4hre").Text("total"), 2)
	})
}

func TestFindingBoatsShowsOnlyThoseThatTheCallerMayList(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, viewer := anyone.As("me"), anyone.AsRole("viewer", "viewer")
		me.Post("/boats", `{"name":"Sjöjungfru","type":"Sea barge","length":9}`).Want(201)
		me.Post("/boats", `{"name":"Sea Witch","type":"Tug","length":9,"public":true}`).Want(201)
		anyone.As("you").Post("/boats", `{"name":"Seal","type":"Tug","length":9}`).Want(201)
		for _, c := range []struct {
			caller       rig.Client
			query, names string
		}{
			{me, "q=sea", "[Sjöjungfru Sea Witch]"},
			{me, "q=sjo+barge", "[Sjöjungfru]"},
			{me, "name=seal", "[]"},
			{me, "q=seal&owner=you", "[]"},
			{anyone, "q=s", "[Sea Witch]"},
			{anyone, "name=sea+WITCH&type=tug", "[Sea Witch]"},
			{viewer, "q=sea&sort=-created", "[Seal Sea Witch Sjöjungfru]"},
			{viewer, "q=sea&type=tug&owner=me", "[]"},
			{viewer, "q=sea&type=tug&owner=you", "[Seal]"},
			{viewer, "name=sea", "[]"},
		} {
			rig.Equal(t, c.query, walk(c.caller, "/boats?limit=1&"+c.query, "name"), c.names)
		}
	})
}

func TestASearchAmongManyLoadsMissesNoneAndSaysWhereItStoppedCounting(t *testing.T) {
	// Both halves are too large to be sorted, and only the last three loads are in both.
	const half = 10_100
	var records []string
	for id := 1; id <= 2*half+3; id++ {
		more := []string{`,"reference":"Even"`, `,"destination":"Odd"`}[id%2]
		if id > 2*half {
			more = `,"reference":"Even","destination":"Odd"`
		}
		records = append(records, rig.LoadRecord(id, more))
	}
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		if storage.MongoDB != "" {
			storage = rig.NeedMongoDB(t)
		}
		rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(records...)), 0)
		_, anyone := rig.SpawnDev(t, storage)
		rig.Equal(t, "in both", walk(anyone, "/loads?q=even+odd", "id"), numbers(2*half+1, 2*half+3))
		for _, query := range []string{"q=even", "q=e", "reference=even"} {
			page := anyone.Get("/loads?" + query).WantText(`"total":1000,"total_capped":true`)
			rig.Equal(t, "the second page of "+query, anyone.Get(page.Text("next")).Texts("loads", "id"), "[12 14 16 18 20]")
		}
		anyone.Get("/loads?destination=odd").WantText(fmt.Sprintf(`"total":%d,"next"`, half+3))
	})
}

func TestATotalCountsALoadOnceHoweverManyOfItsWordsMatch(t *testing.T) {
	// Each has 30 words that begin with x. So there are too many entries to read, and those that are read name few loads.
	var words []string
	for i := range 30 {
		words = append(words, fmt.Sprint("x", i))
	}
	many := fmt.Sprintf(`,"reference":%q,"destination":%q`, strings.Join(words[:15], " "), strings.Join(words[15:], " "))
	var records []string
	for id := 1; id <= 400; id++ {
		records = append(records, rig.LoadRecord(id, many), rig.LoadRecord(1000+id, `,"destination":"xz"`))
	}
	storage := rig.SQLite(t)
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(records...)), 0)
	anyone := rig.Start(t, rig.Dev(storage))
	for query, total := range map[string]int{"x": 800, "x1": 400, "xz": 400, "x29": 400, "x1+xz": 0, "x&status=aboard": 0} {
		page := anyone.Get("/loads?q=" + query)
		rig.Equal(t, "the total of "+query, page.Text("total")+page.Text("total_capped"), total)
	}
}

func TestAShortWordFindsItsLoadsBehindManyOthers(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		if storage.MongoDB != "" {
			storage = rig.NeedMongoDB(t)
		}
		dev := rig.Dev(storage)
		dev.NoHistory = true
		me := rig.Start(t, dev).As("me")
		var file strings.Builder
		file.WriteString("Item,Weight,To\n")
		for i := range 20_600 {
			if i < 10_100 || i >= 20_590 {
				file.WriteString("Salt,1,\n")
			} else {
				port := []string{"Koln", "Koeln"}[i%2]
				fmt.Fprintf(&file, "%s %d,1,%s\n", []string{"Tea", "Teak", "Tents textile"}[i%3], i, port)
			}
		}
		me.Upload("", file.String()).Want(200)
		for _, query := range []string{"q=te", "q=t", "q=te&status=waiting", "q=k%C3%B6ln", "destination=k%C3%B6ln"} {
			first := me.Get("/loads?limit=2&" + query).WantText(`"total":1000`)
			second := me.Get(first.Text("next"))
			rig.Equal(t, query, slices.Concat(first.Texts("loads", "item"), second.Texts("loads", "item")),
				"[Tents textile 10100 Tea 10101 Teak 10102 Tents textile 10103]")
		}
		rig.Equal(t, "the newest first", len(me.Get("/loads?q=sa&sort=-created&limit=12").Texts("loads", "id")), 12)
	})
}
