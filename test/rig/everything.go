package rig

import "strings"

var filters = map[string][]string{
	"/boats": {"?type=sloop", "?type=none", "?q=boat+12", "?name=boat+7", "?sort=-created", "?include=capacity"},
	"/loads": {
		"?carrier=none", "?carrier=7", "?sort=-created", "?status=waiting", "?reference=7", "?q=rope", "?q=r", "?q=none",
		"?q=oslo&status=aboard", "?origin=oslo&destination=leith", "?origin=oslo&status=waiting&sort=-created",
		"?reference=7&sort=weight&include=sum",
	},
}

// UseEverything makes each kind of request of the unified API, as a person who is then deleted.
func UseEverything(anyone Client, sub string) {
	useLatestFormat(anyone.As(sub))
	UseWithAnyFormat(anyone, sub)
}

func useLatestFormat(me Client) {
	for _, query := range []string{
		"sort=delivery_date", "sort=-delivery_date&status=waiting",
		"status=waiting&destination=leith&due_from=2027-01-04&due_to=2027-01-10",
		"customer=a&customer=b", "detail.Class=*", "damaged=true", "delivered_from=2026-01-05&delivered_to=2026-01-06",
	} {
		readTwoPages(me, "/loads?"+query)
	}
	load := me.NewLoad()
	boat, other := me.NewBoat(`"loads":[`+load+`]`), me.NewBoat()
	me.Post("/boats/"+other+"/loads", `{"loads":[`+load+`],"from":`+boat+`}`).Want(204)
	me.Put("/boats/"+other+"/voyage", `{"from":"Oslo","calls":[{"port":"Leith"}]}`).Want(200)
	me.Post("/plans", `{"filter":"destination=Leith&due_to=2027-01-02"}`).Want(200)
	me.Get("/boats/" + other + "/manifest").Want(200)
	me.Get(me.Post("/loads/"+load+"/tracking", "").Want(200).Text("url")).Want(200)
	me.Post("/boats/"+other+"/voyage/arrival", `{"port":"Leith","deliver":true}`).Want(200)
	first := me.Upload("", Manifest(Name(), 3)).Want(200).ID()
	second := me.Upload("replaces="+first, Manifest(Name(), 2)).Want(200).ID()
	me.Get("/manifests").Want(200)
	me.Get("/loads?manifest=" + second).Want(200)
	me.Delete("/manifests/" + second).Want(200)
}

func readTwoPages(me Client, path string) {
	if next := me.Get(path).Want(200).Text("next"); next != "" {
		me.Get(next).Want(200)
	}
}

// UseWithAnyFormat leaves out what needs a finished upgrade.
func UseWithAnyFormat(anyone Client, sub string) {
	me := anyone.As(sub)
	for _, list := range []string{"/boats", "/loads", "/owners", "/songs", "/playlists"} {
		for _, query := range append(filters[list], "", "?limit=100", "?offset=7") {
			readTwoPages(me, list+query)
		}
	}
	anyone.Get("/boats").Want(200)
	admin := anyone.AsRole(sub, "admin")
	admin.Post("/webhooks", `{"url":"`+NewReceiver(anyone.T).URL+`"}`).Want(201)
	for _, path := range []string{"/events", "/events?type=load.deleted", "/webhooks", "/loads/" + me.NewLoad() + "/history"} {
		admin.Get(path).Want(200)
	}
	loads := Many(4, me.NewLoad)
	boat := me.With("Idempotency-Key", Name()).NewBoat(`"loads":[` + strings.Join(loads[1:], ",") + `]`)
	song := me.Post("/songs", `{"name":"a","artist":"b","length":1}`).ID()
	playlist := me.Post("/playlists", `{"name":"a","description":"b","shuffle":true}`).ID()
	me.Patch("/boats/"+boat, `{"name":"`+Name()+`"}`).Want(200)
	me.Get("/boats/" + boat + "/loads?limit=1").Want(200)
	me.Put("/boats/"+boat+"/capacity", `{"volume":99}`).Want(200)
	me.Post("/boats/"+boat+"/unload", "").Want(204)
	me.Post("/boats/"+boat+"/loads", Loads(loads[1:]...)).Want(204)
	for _, request := range []string{
		"PUT " + Aboard(boat, loads[0]), "DELETE " + Aboard(boat, loads[0]), "DELETE /loads/" + loads[1],
		"DELETE /owners/me/boats/" + boat, "PUT /owners/me/boats/" + boat, "DELETE /boats/" + boat,
		"PUT /playlists/" + playlist + "/songs/" + song, "DELETE /songs/" + song, "DELETE /owners/me",
	} {
		method, path, _ := strings.Cut(request, " ")
		me.Do(method, path, "").Want(204)
	}
}
