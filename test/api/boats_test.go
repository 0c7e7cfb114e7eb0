// Package api_test tests the unified API through its public port, on each store.
package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestBoatLifecycle(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		const boat = `{"id":"<number>","name":%q,"type":"Sloop","length":%d,"public":%t,
		"owner":"me","loads":[],"self":"$base/boats/$id"}`
		created := me.Post("/boats", `{"name":" Cafe\u0301 ","type":"Sloop","length":28}`).
			Want(201).WantJSON(boat, "Café", 28, false)
		path := "/boats/" + created.ID()
		created.WantHeader("Location", "$base"+path)

		me.Patch(path, `{"public":true,"unknown":1}`).Want(200).WantJSON(boat, "Café", 28, true)
		me.Put(path, string(me.Get(path).Want(200).Body)).Want(200).WantJSON(boat, "Café", 28, true)
		me.Put(path, `{"name":"CAFÉ","type":"Sloop","length":30}`).Want(200).WantJSON(boat, "CAFÉ", 30, false)
		me.Delete(path).Want(204)
		for _, r := range []rig.Response{me.Get(path), me.Delete(path), me.Patch(path, `{"length":1}`), me.Get(path + "/loads")} {
			r.Want(404).WantJSON(`{"Error":"No boat with this boat_id exists","code":"boat_not_found"}`)
		}
		me.Post("/boats", `{"name":"café","type":"Sloop","length":28}`).Want(201)
	})
}

func TestWhoMaySeeAndChangeABoat(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, other := anyone.As("me"), anyone.As("other")
		private, public := me.NewBoat(), me.NewBoat(`"public":true`)
		for _, suffix := range []string{"", "/loads"} {
			anyone.Get("/boats/"+private+suffix).WantCode(401, "token_missing").
				WantHeader("WWW-Authenticate", `Bearer realm="marina"`)
			other.Get("/boats/"+private+suffix).WantCode(403, "not_owner")
			anyone.Get("/boats/" + public + suffix).Want(200)
			other.Get("/boats/" + public + suffix).Want(200)
		}
		other.Patch("/boats/"+public, `{"length":1}`).WantCode(403, "not_owner")
		other.Delete("/boats/"+public).WantCode(403, "not_owner")
		other.Put(rig.Aboard(public, me.NewLoad()), "").WantCode(403, "not_owner")
		anyone.Bearer("x.y.z").Get("/boats/"+public).WantCode(401, "token_invalid")

		rig.Equal(t, "my boats", me.Get("/boats").Texts("boats", "id"), []string{private, public})
		rig.Equal(t, "public boats", anyone.Get("/boats").Texts("boats", "id"), []string{public})
		other.Get("/boats").WantJSON(`{"boats":[],"total":0}`)
	})
}

func TestNamesAreUniqueIgnoringCase(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		me.Post("/boats", `{"name":"Straße","type":"Sloop","length":28}`).Want(201)
		anyone.As("other").Post("/boats", `{"name":"STRASSE","type":"Sloop","length":28}`).WantCode(403, "name_taken")
		second := "/boats/" + me.NewBoat()
		me.Patch(second, `{"name":"straße","length":99}`).WantCode(403, "name_taken")
		rig.Equal(t, "length", me.Get(second).Text("length"), 28)
	})
}

func TestExtraAttributesComeBackExactly(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		extras := `"$id":9007199254740993,"a.b":{"$gt":[1.10,null]},"_id":"\u0000","color":"red"`
		path := "/boats/" + me.NewBoat(extras)
		me.Patch(path, `{"length":29}`).Want(200)
		me.Get(path).WantText(extras)

		patched := me.Patch(path, `{"color":null,"new":1}`).Want(200).WantText(`"color":null`)
		rig.Equal(t, "an attribute added by PATCH", patched.Text("new"), "")
		me.Patch(path, `{"new":1}`).WantCode(400, "no_known_attribute")
		large := `":"` + strings.Repeat("x", 40<<10) + `"}`
		me.Patch(path, `{"color`+large).Want(200)
		me.Patch(path, `{"a.b`+large).WantCode(400, "invalid_attribute").WantText("64 KiB in all")
		replaced := me.Put(path, rig.BoatBody(`"new":1`)).Want(200)
		rig.Equal(t, "after PUT", []string{replaced.Text("new"), replaced.Text("$id")}, []string{"1", ""})
	})
}

func TestCreatingWithLoadsIsAllOrNone(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		a, b, c := me.NewLoad(), me.NewLoad(), me.NewLoad()
		boat := me.Post("/boats", rig.BoatBody(fmt.Sprintf(`"loads":[%s,"%s",%[1]s]`, a, b))).Want(201)
		rig.Equal(t, "loads", boat.Texts("loads", "id"), []string{a, b})
		rig.Equal(t, "carrier", me.Get("/loads/"+b).Text("carrier", "id"), boat.ID())

		me.Post("/boats", rig.BoatBody(`"loads":[`+c+`,`+a+`]`)).WantCode(403, "load_taken").WantText(a)
		me.Post("/boats", rig.BoatBody(`"loads":[`+c+`,7]`)).WantCode(404, "load_not_found")
		rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Texts("loads", "id"), []string{c})
		rig.Equal(t, "boats", me.Get("/boats").Text("total"), 1)
	})
}

func TestPages(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		ids := rig.Many(12, func() string { return me.NewBoat() })
		yacht := me.Post("/boats", `{"name":"Yacht","type":"Motor Yacht","length":9}`).ID()
		rig.Equal(t, "by type", me.Get("/boats?type=motor+yacht").Texts("boats", "id"), []string{yacht})
		rig.Equal(t, "by offset", me.Get("/boats?offset=10&limit=2").Texts("boats", "id"), ids[10:])

		// A walk neither skips nor repeats while boats come and go.
		var walked []string
		for next := "/boats?type=Sloop"; next != ""; {
			page := me.Get(next).Want(200)
			if walked == nil {
				rig.Equal(t, "first page", []any{len(page.Texts("boats", "id")), page.Text("total")}, "[5 12]")
				me.Delete("/boats/" + ids[0]).Want(204)
				ids = append(ids, me.NewBoat())
			}
			walked, next = append(walked, page.Texts("boats", "id")...), page.Text("next")
		}
		rig.Equal(t, "walk", walked, ids)

		for _, query := range []string{
			"limit=0", "limit=101", "limit=x", "offset=-1", "offset=99999999999999999999",
			"cursor=x", "cursor=____________________-w",
		} {
			name, _, _ := strings.Cut(query, "=")
			me.Get("/boats?"+query).WantCode(400, "invalid_parameter").WantText(`"` + name + `":`)
		}
		me.Get("/boats?type=%ff%00").WantJSON(`{"boats":[],"total":0}`)
	})
}

func TestHTMLViewsKeepTextAsText(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("<b>me")
	boat := me.Post("/boats", `{"name":"<script>alert(1)</script>","type":"Sloop","length":28,"\"><i>":1}`).Want(201).ID()
	browser := me.With("Accept", "text/html,application/xhtml+xml,*/*;q=0.8")
	page := browser.Get("/boats/"+boat).Want(200).WantHeader("Content-Type", "text/html; charset=utf-8").
		WantText(`<li id="name" class="boat-attribute">name: &lt;script&gt;alert(1)&lt;/script&gt;</li>`)
	owner := browser.Get("/owners/me").Want(200).WantText("sub: &lt;b&gt;me")
	for _, tag := range []string{"<script>", "<i>", "<b>"} {
		if strings.Contains(string(page.Body)+string(owner.Body), tag) {
			t.Errorf("a page has the client's %s", tag)
		}
	}
}
