package api_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// This file compares lists with a plain one in memory.

type modelLoad struct {
	id, weight, quantity, boat                          int
	item, reference, origin, destination, customer, due string
	class, status                                       string
	delivered                                           time.Time
	damaged                                             bool
}

var (
	modelPorts     = []string{"Bergen", "Bergen Nord", "Lübeck", "Luebeck", "Oslo"}
	modelCustomers = []string{"", "Acme", "acme", "Acme Ltd", "Müller"}
	firstDay       = time.Date(2026, time.February, 20, 0, 0, 0, 0, time.UTC)
	modelZone      = time.FixedZone("Asia/Tokyo", 9*3600)
)

func pick[T any](dice *rand.Rand, choices ...T) T { return choices[dice.IntN(len(choices))] }

func someDay(dice *rand.Rand) string {
	return firstDay.AddDate(0, 0, dice.IntN(20)).Format(time.DateOnly)
}

func newModelLoad(dice *rand.Rand, id int) modelLoad {
	l := modelLoad{
		id: id, weight: 1 + dice.IntN(30), quantity: dice.IntN(12), item: pick(dice, "rope", "Tar", "tea"),
		reference: fmt.Sprint("PO-", dice.IntN(120)), origin: pick(dice, modelPorts...),
		destination: pick(dice, append(modelPorts, "")...),
		customer:    pick(dice, modelCustomers...), due: pick(dice, "", someDay(dice), someDay(dice)),
		class:  pick(dice, "", "3", "8"),
		status: pick(dice, "waiting", "waiting", "aboard", "delivered"),
	}
	if l.status != "waiting" {
		l.boat = 1 + dice.IntN(2)
	}
	if l.status == "delivered" {
		l.delivered, l.damaged = firstDay.Add(time.Duration(dice.IntN(20*24))*time.Hour), dice.IntN(3) == 0
	}
	return l
}

func (l modelLoad) record() string {
	data := map[string]any{
		"item": l.item, "weight": l.weight, "quantity": l.quantity, "reference": l.reference, "origin": l.origin,
		"destination": l.destination, "customer": l.customer, "delivery_date": l.due,
	}
	if l.due != "" && l.id%2 == 0 {
		data["delivery_date"] = rig.Must(time.Parse(time.DateOnly, l.due)).Format("1/2/2006")
	}
	if l.class != "" {
		data["details"] = []map[string]string{{"name": "Class", "text": l.class}}
	}
	switch l.status {
	case "aboard":
		data["carrier"] = l.boat
	case "delivered":
		data["delivered"], data["delivery"] = true, map[string]any{"at": l.delivered, "boat": l.boat, "damaged": l.damaged}
	}
	return fmt.Sprintf("loads %d %s", l.id, rig.Must(json.Marshal(data)))
}

func plain(name string) string { return strings.ReplaceAll(strings.ToLower(name), "ü", "u") }

func sameName(a, b string) bool {
	spelled := func(name string) string { return strings.ReplaceAll(strings.ToLower(name), "ü", "ue") }
	return plain(a) == plain(b) || spelled(a) == spelled(b)
}

func dayIn(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(modelZone).Format(time.DateOnly)
}

// passes has each filter's rule for one of its values.
var passes = map[string]func(l modelLoad, value string) bool{
	"customer":    func(l modelLoad, v string) bool { return sameName(l.customer, v) },
	"origin":      func(l modelLoad, v string) bool { return sameName(l.origin, v) },
	"destination": func(l modelLoad, v string) bool { return sameName(l.destination, v) },
	"reference":   func(l modelLoad, v string) bool { return l.reference == v },
	"status":      func(l modelLoad, v string) bool { return l.status == v },
	"q": func(l modelLoad, v string) bool {
		return strings.HasPrefix(plain(l.item), v) || strings.HasPrefix(plain(l.customer), v)
	},
	"detail.Class": func(l modelLoad, v string) bool { return l.class == v || (v == "*" && l.class != "") },
	"damaged":      func(l modelLoad, v string) bool { return strconv.FormatBool(l.damaged) == v },
	"carrier": func(l modelLoad, v string) bool {
		return l.status == "aboard" && fmt.Sprint(l.boat) == v || l.status != "aboard" && v == "none"
	},
	"delivered_by":   func(l modelLoad, v string) bool { return l.status == "delivered" && fmt.Sprint(l.boat) == v },
	"due_from":       func(l modelLoad, v string) bool { return l.due >= v },
	"due_to":         func(l modelLoad, v string) bool { return l.due != "" && l.due <= v },
	"delivered_from": func(l modelLoad, v string) bool { return dayIn(l.delivered) >= v },
	"delivered_to":   func(l modelLoad, v string) bool { return !l.delivered.IsZero() && dayIn(l.delivered) <= v },
}

func numbered(n int) string { return strings.TrimPrefix(fmt.Sprintf("%012d", n), "000000000000") }

var sortKeys = map[string]func(modelLoad) string{
	"created":       func(modelLoad) string { return "same" },
	"id":            func(l modelLoad) string { return numbered(l.id) },
	"delivery_date": func(l modelLoad) string { return l.due },
	"creation_date": func(modelLoad) string { return "" },
	"weight":        func(l modelLoad) string { return numbered(l.weight) },
	"volume":        func(modelLoad) string { return "" },
	"quantity":      func(l modelLoad) string { return numbered(l.quantity) },
	"item":          func(l modelLoad) string { return plain(l.item) },
	"customer":      func(l modelLoad) string { return plain(l.customer) },
	"origin":        func(l modelLoad) string { return plain(l.origin) },
	"destination":   func(l modelLoad) string { return plain(l.destination) },
	"reference":     func(l modelLoad) string { return numbered(1 + rig.Must(strconv.Atoi(l.reference[3:]))) },
	"status":        func(l modelLoad) string { return l.status },
	"detail.class":  func(l modelLoad) string { return l.class },
	"delivered_at":  func(l modelLoad) string { return numbered(int(max(l.delivered.Unix(), 0))) },
	"carrier": func(l modelLoad) string {
		if l.status != "aboard" {
			return ""
		}
		return numbered(l.boat)
	},
}

func someQuery(dice *rand.Rand, sort string) url.Values {
	query, from := url.Values{"sort": {pick(dice, "", "-") + sort}}, someDay(dice)
	to := max(from, someDay(dice))
	several := func(name string, choices ...string) url.Values {
		return url.Values{name: slices.Compact([]string{pick(dice, choices...), pick(dice, choices...)})}
	}
	for range dice.IntN(4) {
		for name, values := range pick(dice,
			several("customer", modelCustomers[1:]...), several("origin", modelPorts...), several("destination", modelPorts...),
			several("status", "waiting", "aboard", "delivered"), several("status", "waiting", "aboard"),
			url.Values{"status": {"waiting"}, "destination": several("", modelPorts...)[""]},
			url.Values{"reference": {fmt.Sprint("PO-", dice.IntN(120))}}, url.Values{"q": {pick(dice, "t", "rope", "acme")}},
			url.Values{"detail.Class": {pick(dice, "3", "*")}}, url.Values{"damaged": {pick(dice, "true", "false")}},
			url.Values{"carrier": {pick(dice, "1", "none")}}, url.Values{"delivered_by": {"2"}},
			url.Values{"due_from": {from}, "due_to": {to}}, url.Values{"due_from": {from}}, url.Values{"due_to": {to}},
			url.Values{"delivered_from": {from}, "delivered_to": {to}}, url.Values{"delivered_to": {to}},
		) {
			query[name] = values
		}
	}
	return query
}

// expected lists loads whose ids are in the order of their creation.
func expected(loads []modelLoad, query url.Values) (found []modelLoad) {
	for _, l := range loads {
		matches := true
		for name, rule := range passes {
			matches = matches && (query[name] == nil ||
				slices.ContainsFunc(query[name], func(v string) bool { return rule(l, v) }))
		}
		if matches {
			found = append(found, l)
		}
	}
	column, isReversed := strings.CutPrefix(query.Get("sort"), "-")
	key := sortKeys[column]
	slices.SortFunc(found, func(a, b modelLoad) int { return cmp.Or(cmp.Compare(key(a), key(b)), a.id-b.id) })
	if isReversed {
		slices.Reverse(found)
	}
	hasKey := func(l modelLoad) bool { return key(l) != "" }
	last := slices.DeleteFunc(slices.Clone(found), hasKey)
	return append(slices.DeleteFunc(found, func(l modelLoad) bool { return !hasKey(l) }), last...)
}

func idsOf(loads []modelLoad) (ids []string) {
	for _, l := range loads {
		ids = append(ids, fmt.Sprint(l.id))
	}
	return ids
}

func allPages(c rig.Client, query url.Values) (ids []string) {
	c.T.Helper()
	for next := "/loads?" + query.Encode(); next != ""; {
		page := c.Get(next).Want(200)
		ids, next = append(ids, page.Texts("loads", "id")...), page.Text("next")
	}
	return ids
}

func stockModel(t *testing.T, storage rig.Storage, loads []modelLoad) rig.Client {
	records := []string{rig.BoatRecord(1, ""), rig.BoatRecord(2, ""), rig.BoatRecord(3, "")}
	for boat := range 2 {
		aboard := slices.DeleteFunc(slices.Clone(loads),
			func(l modelLoad) bool { return l.status != "aboard" || l.boat != boat+1 })
		records[boat] = rig.BoatRecord(boat+1, `,"loads":[`+strings.Join(idsOf(aboard), ",")+`]`)
	}
	for _, l := range loads {
		records = append(records, l.record())
	}
	storage = rig.WithTenants(t, storage, "tenants: [{id: default, hosts: ['*'], time_zone: Asia/Tokyo}]")
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(records...)), 0)
	c := rig.Start(t, rig.Dev(storage)).AsRole("me", "dispatcher")
	c.Unchecked = true
	return c
}

// stir writes until it is stopped. It boards and unloads some of the model's loads, and does everything to loads of its own.
func stir(c rig.Client, dice *rand.Rand, restless []string) (stop func()) {
	var running sync.WaitGroup
	var stopping atomic.Bool
	running.Go(func() {
		for !stopping.Load() && !c.T.Failed() {
			body := fmt.Sprintf(`{"item":"tea","weight":9,"origin":"Oslo","destination":"Bergen","delivery_date":%q}`,
				someDay(dice))
			own := c.Post("/loads", body).ID()
			c.Post("/boats/3/loads", rig.Loads(restless...))
			c.Patch("/loads/"+own, fmt.Sprintf(`{"delivery_date":%q,"customer":"Acme"}`, someDay(dice)))
			c.Put("/loads/"+own+"/delivery", "")
			rig.Equal(c.T, "unloading", c.Post("/boats/3/unload", "").Status, 204)
			c.Delete("/loads/" + own)
			time.Sleep(20 * time.Millisecond)
		}
	})
	stop = func() { stopping.Store(true); running.Wait() }
	c.T.Cleanup(stop)
	return stop
}

func TestEveryFilterSortAndPageAgreesWithAPlainList(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dice := rand.New(rand.NewPCG(30, 1))
		var loads []modelLoad
		for id := 1; id <= 240; id++ {
			loads = append(loads, newModelLoad(dice, id))
		}
		c := stockModel(t, storage, loads)
		sorts := append(slices.Sorted(maps.Keys(sortKeys)), strings.Fields(strings.Repeat("delivery_date created ", 7))...)
		queries := rig.Sized(4, 60) * len(sorts)

		for i := range queries {
			query := someQuery(dice, sorts[i%len(sorts)])
			want, weight, offset := expected(loads, query), 0, dice.IntN(9)
			for _, l := range want {
				weight += l.weight
			}
			page := c.Get(fmt.Sprint("/loads?", query.Encode(), "&offset=", offset)).Want(200)
			rig.Equal(t, query.Encode(), page.Texts("loads", "id"), idsOf(want[min(offset, len(want)):min(offset+5, len(want))]))
			rig.Equal(t, "the total of "+query.Encode(), page.Text("total"), len(want))
			rig.Equal(t, "the sum of "+query.Encode(), c.Get("/loads?include=sum&"+query.Encode()).Text("sum", "weight"), weight)
		}

		restless := idsOf(expected(loads, url.Values{"status": {"waiting"}, "sort": {"item"}}))[:20]
		defer stir(c, rand.New(rand.NewPCG(30, 2)), restless)()
		for i := range queries {
			query := someQuery(dice, sorts[i%len(sorts)])
			query.Set("limit", fmt.Sprint(10+dice.IntN(60)))
			// The restless count wherever it makes no difference whether they are aboard.
			statusMatters := slices.Contains(query["status"], "waiting") != slices.Contains(query["status"], "aboard")
			sort := strings.TrimPrefix(query.Get("sort"), "-")
			areMoving := statusMatters || query.Has("carrier") || sort == "status" || sort == "carrier"
			isUnsure := func(id string) bool { return len(id) > 3 || (areMoving && slices.Contains(restless, id)) }
			got, want := slices.DeleteFunc(allPages(c, query), isUnsure),
				slices.DeleteFunc(idsOf(expected(loads, query)), isUnsure)
			rig.Equal(t, query.Encode(), got, want)
		}
	})
}

// The loads that are sought come after 21,000 others, by creation and by due date.
func TestALongListIsSortedByDueDateAndByNothingElse(t *testing.T) {
	t.Parallel()
	storage, loads := rig.SQLite(t), []modelLoad{}
	for id := 1; id <= 21_300; id++ {
		l := modelLoad{id: id, weight: 1, item: "a", reference: "PO-1", origin: "b", status: "waiting", due: "2026-01-01"}
		if id > 10_500 {
			l.due = "2026-01-02"
		}
		if id > 21_000 {
			l.due, l.customer = fmt.Sprint("2026-02-1", id%10), "Acme"
		}
		loads = append(loads, l)
	}
	c := stockModel(t, storage, loads)
	c.As("me").Post("/plans", "").WantCode(400, "invalid_attribute").WantText(`"filter":`, "at most 20,000")
	for _, text := range []string{
		"sort=-delivery_date", "sort=delivery_date&customer=acme", "sort=created&due_from=2026-01-02",
		"sort=-weight&customer=acme",
	} {
		want := idsOf(expected(loads, rig.Must(url.ParseQuery(text))))
		page := c.Get("/loads?limit=100&" + text).Want(200)
		rig.Equal(t, text, append(page.Texts("loads", "id"), c.Get(page.Text("next")).Texts("loads", "id")...), want[:200])
	}
	c.Get("/loads?sort=delivery_date").WantText(`"total":21300`)
	for _, text := range []string{"sort=weight", "include=sum", "sort=item&q=a"} {
		c.Get("/loads?"+text).WantCode(400, "invalid_parameter").WantText("narrow the list")
	}
}
