package api_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/marina-freight/marina/test/rig"
)

func TestBadInputNamesTheCauseAndChangesNothing(t *testing.T) {
	extras := func(n int) (members []string) {
		for i := range n {
			members = append(members, fmt.Sprintf(`"x%d":1`, i))
		}
		return members
	}
	nested := func(levels int) string { return `"x":` + strings.Repeat("[", levels-1) + strings.Repeat("]", levels-1) }
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		boat, load := "/boats/"+me.NewBoat(extras(32)...), "/loads/"+me.NewLoad()
		me.NewBoat(nested(16))
		before := string(me.Get("/boats").Body) + string(me.Get("/loads").Body)
		for _, c := range []struct{ method, path, body, code, cause string }{
			{"POST", "/boats", ``, "empty_body", `"name":"is required"`},
			{"POST", "/boats", `{"name":"A"}`, "missing_attribute", `"fields":{"length":"is required","type":"is required"}`},
			{"POST", "/boats", `{"name":"","type":7,"length":6001,"public":"yes"}`, "invalid_attribute",
				`{"length":"must be between 1 and 6000","name":"must be 1 to 100 characters long",` +
					`"public":"must be true or false","type":"must be a string"}`},
			{"POST", "/boats", rig.BoatBody(`"loads":[1,"x"]`), "invalid_attribute", "item 2"},
			{
				"POST", "/boats", rig.BoatBody(`"loads":[` + strings.Repeat("1,", 1000) + `1]`),
				"invalid_attribute", "at most 1000",
			},
			{"POST", "/boats", rig.BoatBody(extras(33)...), "invalid_attribute", "limit of 32"},
			{"POST", "/boats", rig.BoatBody(nested(17)), "malformed_body", "more than 16 levels"},
			{"PUT", boat, rig.BoatBody(`"id":7`), "id_changed", "id"},
			{"PATCH", boat, `{"id":` + boat[len("/boats/"):] + `,"ID":7,"length":2}`, "id_changed", "id"},
			{
				"POST", "/boats", `{"name":"","type":"t","length":1,"owner":"other"}`,
				"invalid_attribute", `long","owner":"must be your own sub"`,
			},
			{"PATCH", boat, `{}`, "empty_body", "missing"},
			{"PATCH", boat, `{"name":"a\u0007b"}`, "invalid_attribute", "control characters"},
			{"PATCH", boat, `{"name":"` + strings.Repeat("é", 101) + `"}`, "invalid_attribute", "1 to 100"},
			{"PATCH", boat, `{"name":null}`, "invalid_attribute", "must be a string"},
			{"PATCH", boat, `{"name":{"$ne":""}}`, "invalid_attribute", "must be a string"},
			{"PATCH", boat, `{"owner":null}`, "invalid_attribute", "registered owner"},
			{"PATCH", boat, `{"length":28.5}`, "invalid_attribute", "whole number"},
			{"PATCH", boat, `{"length":28.00000000000000000001}`, "invalid_attribute", "whole number"},
			{"PATCH", boat, `{"length":"0x1c"}`, "invalid_attribute", "whole number"},
			{"PATCH", boat, `{"length":1e999999999}`, "invalid_attribute", "between 1 and 6000"},
			{"PATCH", boat, `{"length":1,"LENGTH":2}`, "invalid_attribute", "is repeated"},
			{"PATCH", boat, `{"length":1,"length":2}`, "malformed_body", `column 13: the key \"length\" is repeated`},
			{"PATCH", boat, "{\n \"length\": 1,\n}", "malformed_body", "line 2, column 13: broken JSON"},
			{"PATCH", boat, `{"length":1`, "malformed_body", "ends too early"},
			{"PATCH", boat, `{"length":1} {}`, "malformed_body", "column 14: there is text after"},
			{"PATCH", boat, `[]`, "malformed_body", "must be a JSON object"},
			{"PATCH", boat, "{\"name\":\"Caf\xe9\"}", "malformed_body", "column 13: these bytes are not UTF-8"},
			{"PATCH", boat, `{"name":"\ud800"}`, "malformed_body", "surrogate"},
			{"POST", "/loads", `{"item":"Tea"}`, "missing_attribute", "one of volume, weight is required"},
			{"PATCH", load, `{"creation_date":"31/12/2021"}`, "invalid_attribute", "M/D/YYYY or YYYY-MM-DD"},
			{"PATCH", load, `{"delivery_date":"2023-02-29"}`, "invalid_attribute", "a date that exists"},
			{"PATCH", load, `{"colour":"red"}`, "no_known_attribute", "no attribute"},
		} {
			me.Do(c.method, c.path, c.body).WantCode(400, c.code).WantText(c.cause)
		}
		rig.Equal(t, "what is stored", string(me.Get("/boats").Body)+string(me.Get("/loads").Body), before)
	})
}

func TestBodiesAsPeopleSendThem(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	const clean = `{"name":"Café €","type":"Sloop","length":28,"public":true}`
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return rig.Must(unicode.UTF16(order, mark).NewEncoder().String(clean))
	}
	for name, c := range map[string]struct{ path, charset, body string }{
		"byte-order mark":  {body: "\ufeff" + clean},
		"PowerShell":       {body: utf16(unicode.LittleEndian, unicode.UseBOM)},
		"unmarked UTF-16":  {body: utf16(unicode.BigEndian, unicode.IgnoreBOM)},
		"legacy charset":   {charset: "; charset=Windows-1252", body: rig.Must(charmap.Windows1252.NewEncoder().String(clean))},
		"CRLF":             {body: strings.ReplaceAll(clean, ",", ",\r\n") + "\r\n"},
		"case and strings": {body: `{"Name":"Café €","TYPE":"Sloop","Length":" 28","Public":"True"}`},
		"decimal point":    {body: strings.Replace(clean, "28", "28.0", 1)},
		"trailing slash":   {path: "/", body: clean},
	} {
		t.Run(name, func(t *testing.T) {
			boat := me.In(t).With("Content-Type", "application/json"+c.charset).Post("/boats"+c.path, c.body).Want(201).
				WantJSON(`{"id":"<number>","name":"Café €","type":"Sloop","length":28,"public":true,
				"owner":"me","loads":[],"self":"$base/boats/$id"}`)
			me.Delete("/boats/" + boat.ID() + c.path).Want(204)
		})
	}
	me.With("Content-Type", "application/json; charset=klingon").Post("/boats", clean).Want(415).WantText("klingon")
	me.Post("/boats", "\xff\xfe{\x00\"\x00\x00\xd8\"\x00").Want(400).WantText("not valid UTF-16")
}

// Each request mends the fault that the one before it was refused for.
func TestOrderOfChecks(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	boat, huge := "/boats/"+anyone.As("me").NewBoat(), strings.Repeat(" ", 64<<10+1)
	c := anyone.With("Accept", "text/plain").With("Content-Type", "text/plain").With("If-Match", `"stale"`)
	c.Post("/boats/x/y", huge).WantCode(404, "route_not_found")
	c.Post("/boats/x", huge).WantCode(405, "method_not_allowed").WantHeader("Allow", "DELETE, GET, HEAD, OPTIONS, PATCH, PUT")
	c.Patch("/boats/x", huge).WantCode(406, "not_acceptable")
	c = c.With("Accept", "*/*")
	c.Patch("/boats/x", huge).WantCode(401, "token_missing")
	c = c.As("other")
	c.Patch("/boats/x", huge).WantCode(415, "unsupported_media_type")
	c = c.With("Content-Type", "application/json")
	c.Patch("/boats/x", huge).WantCode(413, "body_too_large").WantText("64 KiB")
	c.Patch("/boats/x", `{"length":0}`).WantCode(400, "invalid_attribute")
	c.Patch("/boats/x", `{"length":1}`).WantCode(404, "boat_not_found")
	c.Patch(boat, `{"length":1}`).WantCode(403, "not_owner")
	c = c.As("me")
	c.Patch(boat, `{"length":1}`).WantCode(412, "precondition_failed")
	c.With("If-Match", "*").Patch(boat, `{"length":1}`+huge[:64<<10-12]).Want(200)
}

func TestABoatCarriesAThousandLoads(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	loads := make([]string, 1004)
	rig.Race(4, func(i int) (last rig.Response) {
		for ; i < len(loads); i += 4 {
			last = me.Post("/loads", rig.LoadBody)
			loads[i] = last.ID()
		}
		return last
	})
	boat := me.NewBoat(`"loads":[` + strings.Join(loads[:998], ",") + `]`)
	rig.Equal(t, "the last places",
		rig.Race(5, func(i int) rig.Response { return me.Put(rig.Aboard(boat, loads[998+i]), "") }), "map[204:2 403:3]")
	me.Put(rig.Aboard(boat, loads[1003]), "").WantCode(403, "limit_reached").WantText("at most 1000 loads")
	me.Delete("/boats/" + boat).Want(204)
	rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Text("total"), len(loads))
}
