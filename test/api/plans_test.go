package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func sailing(c rig.Client, weight int, voyage string) string {
	c.T.Helper()
	boat := c.NewBoat()
	c.Put("/boats/"+boat+"/capacity", fmt.Sprintf(`{"weight":%d}`, weight)).Want(200)
	c.Put("/boats/"+boat+"/voyage", voyage).Want(200)
	return boat
}

func TestAPlanIsProposedAndBoardingAppliesIt(t *testing.T) {
	t.Parallel()
	rig.Each(t, func(t *testing.T, c rig.Client) {
		me := c.As("me")
		slow := sailing(me, 12, `{"from":"Stavanger","calls":[{"port":"Bergen","eta":"2027-01-09T08:00:00Z"},{"port":"Bodø"}]}`)
		fast := sailing(me, 3, `{"calls":[{"port":"Bergen","eta":"2027-01-04T08:00:00Z"}]}`)
		theirs, moored := sailing(c.As("you"), 99, coastal), me.NewBoat()
		me.Put(rig.Aboard(slow, loadFor(me, "Bodø", 2, "")), "").Want(204)

		urgent, undated := loadFor(me, "bergen", 3, "1/5/2027"), loadFor(me, "Bodø", 1, "")
		heavy := loadFor(me, "Bodo", 6, "2027-01-08")
		half, otherHalf := loadFor(me, "Bodø", 5, "2027-01-08"), loadFor(me, "Bodø", 5, "1/8/2027")
		elsewhere, offRoute := loadFor(me, "Bergen", 1, ""), loadFor(me, "Oslo", 1, "")
		me.Patch("/loads/"+elsewhere, `{"origin":"Oslo"}`).Want(200)
		me.Patch("/loads/"+half, `{"origin":"STAVANGER"}`).Want(200)

		const want = `{"boats":[{"boat":%s,"loads":[%s,%s],"weight":10,"volume":0,"late":[]},
			{"boat":%s,"loads":[%s],"weight":3,"volume":0,"late":[]}],
			"left":[{"load":%s,"reason":"no_room"},{"load":%s,"reason":"no_room"},
			{"load":%s,"reason":"no_voyage"},{"load":%s,"reason":"no_voyage"}],
			"note":"A plan knows nothing of stowage, stability or which goods must be kept apart."}`
		for _, body := range []string{"", "{}", `{"filter":"?sort=item&status=waiting&status=aboard","leave":[7]}`} {
			me.Post("/plans", body).WantJSON(want, slow, half, otherHalf, fast, urgent, undated, heavy, elsewhere, offRoute)
		}
		planned := func(c rig.Client, body string) string {
			plan := c.Post("/plans", body).Want(200)
			return fmt.Sprint(plan.Texts("boats", "boat"), plan.Texts("boats", "loads"), plan.Texts("left", "load"))
		}
		for body, want := range map[string][3][]string{
			`{"filter":"due_to=2027-01-08","leave":[` + half + `]}`:    {{slow, fast}, {heavy, urgent}, {otherHalf}},
			`{"filter":"destination=Bergen","boats":[` + moored + `]}`: {{moored}, nil, {urgent, elsewhere}},
			`{"filter":"status=delivered"}`:                            {{slow, fast}, nil, nil},
			`{"filter":"due_to=2027-01-05","boats":[]}`:                {nil, nil, {urgent}},
		} {
			rig.Equal(t, body, planned(me, body), fmt.Sprint(want[0], want[1], want[2]))
		}
		rig.Equal(t, "a dispatcher's boats", c.AsRole("d", "dispatcher").Post("/plans", "").Texts("boats", "boat"),
			[]string{slow, fast, theirs})
		me.Post("/plans", `{"boats":[`+slow+`,`+theirs+`]}`).WantCode(403, "not_owner").WantText(theirs)

		me.Post("/boats/"+slow+"/loads", rig.Loads(half, otherHalf)).Want(204)
		me.Post("/boats/"+fast+"/voyage/arrival", `{"port":"Bergen"}`).Want(200)
		me.Post("/plans", "").WantText(`{"load":` + urgent + `,"reason":"no_room"}`)
		me.Delete("/boats/" + slow + "/voyage").Want(204)
		me.Post("/plans", "").WantText(`{"load":` + urgent + `,"reason":"no_voyage"}`)
	})
}

func TestAPlanCountsTheLoadsThatABoatCanList(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	boat := me.NewBoat(`"loads":[` + me.NewLoad() + `]`)
	me.Put("/boats/"+boat+"/voyage", coastal).Want(200)
	me.Upload("", "Item,Weight,To\n"+strings.Repeat("Pin,1,Bergen\n", 1000)+"Anchor,90,Bergen").Want(200)
	plan := me.Post("/plans", "").Want(200)
	rig.Equal(t, "its weight, and why the rest stays", plan.Text("boats", "weight")+" "+plan.Text("left", "reason"),
		"1088 no_room,no_room")
	me.Post("/boats/"+boat+"/loads", rig.Loads(plan.Texts("boats", "loads")...)).Want(204)
}

func TestABadPlanIsRefusedByName(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	for filter, named := range map[string]string{
		"due_to=2027-02-30":                     "due_to must be a date",
		"due_from=2027-01-05&due_to=2027-01-04": "due_to must not be before",
		"status=lost":                           "status must be one of",
		"sort=colour":                           "sort must be one of",
		"q=100%":                                "q is not percent-encoded",
		"client=Acme":                           "client is not a parameter",
		"limit=5":                               "limit is not a parameter",
	} {
		me.Post("/plans", fmt.Sprintf(`{"filter":%q}`, filter)).WantCode(400, "invalid_attribute").WantText(`"filter":`, named)
	}
	me.Post("/plans", `{"boats":[7]}`).WantCode(404, "boat_not_found").WantText("boat 7")
	me.Post("/plans?filter=q%3Da", "").WantCode(400, "invalid_parameter").WantText("reads only its body")
	me.Post("/plans", `{"boats":null}`).Want(400).WantText(`"boats":`)
	me.Post("/plans", `{"boat":[7]}`).Want(400).WantText(`"boat":`)

	boats := rig.Many(101, func() string { return sailing(me, 1, coastal) })
	me.Post("/plans", `{"filter":"q=none"}`).Want(400).WantText("over 100 have a voyage")
	me.Post("/plans", `{"filter":"q=none","boats":[`+strings.Join(boats, ",")+`]}`).Want(400).WantText("at most 100")
	me.Delete("/boats/" + boats[0]).Want(204)
	rig.Equal(t, "boats", me.Post("/plans", `{"filter":"q=none"}`).Texts("boats", "boat"), boats[1:])
}
