package sample

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/tenant"
)

// goods has what one package of each weighs and takes up.
var goods = []struct {
	item, hazard   string
	weight, volume int
}{
	{"Coffee beans", "", 1200, 2}, {"Oak planks", "", 2600, 4}, {"Mooring rope", "", 310, 1},
	{"Green tea", "", 480, 2}, {"Olive oil", "", 1850, 2}, {"Wool bales", "", 900, 6},
	{"Salted cod", "", 1400, 2}, {"Steel coils", "", 4200, 1}, {"Cork tiles", "", 350, 3},
	{"Crème de cassis", "UN3065", 760, 1}, {"Paper reels", "", 2100, 3},
}

var (
	ports     = []string{"Bergen", "Leith", "Antwerp", "Hamburg", "Bilbao"}
	customers = []string{
		"Example Timber", "Sample Foods", "Demo Steelworks", "Trial Textiles", "Specimen Trading",
		"Model Chandlers", "Pattern Paper",
	}
)

const (
	dockLoads = 120
	// Most loads wait at the home port, where every voyage begins. Some wait at another.
	homePort, otherPort = "Stavanger", "Tromsø"
)

// voyages has the boats of the dock. Each takes some of the loads for its first port, and has delivered some of those.
var voyages = []struct {
	name, kind, port, nextPort string
	length, weight, volume     int
	taken, deliveredOfThose    int
}{
	{"Northern Star", "Schooner", "Bergen", "Leith", 112, 32_000, 60, 8, 2},
	{"Kittiwake", "Tugboat", "Leith", "Bergen", 65, 22_000, 32, 4, 0},
	{"Slow Tide", "Barge", "Antwerp", "Hamburg", 180, 90_000, 160, 14, 5},
	{"Fulmar", "Coaster", "Hamburg", "Bilbao", 210, 120_000, 220, 11, 0},
	{"Morning Haze", "Ketch", "Bilbao", "Antwerp", 74, 14_000, 30, 3, 3},
}

// hasRoomForDock reports whether the tenant has the routes, and no limit that the dock could meet.
func (c *Client) hasRoomForDock() bool {
	return c.has("POST /manifests") && c.Tenant.Quotas == tenant.Quotas{} && c.Tenant.Rate == tenant.Rate{}
}

// dock does a morning's work: the office imports a manifest, the captain loads five boats, and the quay delivers.
func (c *Client) dock(ctx context.Context) error {
	office, quay := *c, *c
	if err := office.signInAs(ctx, "office", tenant.Dispatcher); err != nil {
		return err
	}
	if err := quay.signInAs(ctx, "quay", tenant.Dispatcher); err != nil {
		return err
	}
	if _, err := office.send(ctx, "POST", "/manifests?keep=all", "text/csv", dockManifest(time.Now())); err != nil {
		return err
	}
	urgent := fmt.Sprintf(`{"delivery_date":%q}`, time.Now().AddDate(0, 0, 2).Format(time.DateOnly))
	for i, v := range voyages {
		boat, err := c.holder(ctx, v.name, v.kind, v.length, i%2 == 0)
		if err != nil {
			return err
		}
		loads, err := c.loadsFor(ctx, v.port, v.taken)
		if err != nil {
			return err
		}
		for _, step := range []struct {
			by                 *Client
			method, path, body string
		}{
			{c, "PUT", boat + "/capacity", fmt.Sprintf(`{"weight":%d,"volume":%d}`, v.weight, v.volume)},
			{c, "PUT", boat + "/voyage", voyageBody(i, time.Now())},
			{&office, "PATCH", "/loads/" + loads[0], urgent},
			{c, "POST", boat + "/loads", `{"loads":[` + strings.Join(loads, ",") + `]}`},
			{&quay, "POST", boat + "/unload", `{"deliver":true,"loads":[` + strings.Join(loads[:v.deliveredOfThose], ",") + `]}`},
		} {
			if _, err := step.by.send(ctx, step.method, step.path, "", []byte(step.body)); err != nil {
				return err
			}
		}
	}
	return nil
}

func voyageBody(i int, today time.Time) string {
	eta := func(days int) string { return today.UTC().AddDate(0, 0, days).Format("2006-01-02T08:00:00Z") }
	return fmt.Sprintf(`{"number":"V%d","from":%q,"calls":[{"port":%q,"eta":%q},{"port":%q,"eta":%q}]}`,
		11+i, homePort, voyages[i].port, eta(2+i), voyages[i].nextPort, eta(5+i))
}

func dockManifest(today time.Time) []byte {
	file := []byte("Reference,Customer,Item,Quantity,Total weight,Total volume,From,To,Date,Delivery date,Dangerous goods\n")
	for i := range dockLoads {
		g, lots := goods[i%len(goods)], 1+i%3
		booked, due := today.AddDate(0, 0, (i-dockLoads)/20), today.AddDate(0, 0, 4+i%17)
		origin := homePort
		if i%13 == 12 {
			origin = otherPort
		}
		file = fmt.Appendf(file, "PO-%d,%s,%s,%d,%d,%d,%s,%s,%s,%s,%s\n",
			2001+i, customers[i%len(customers)], g.item, lots, lots*g.weight+i%7*5, lots*g.volume,
			origin, ports[i%len(ports)], booked.Format(time.DateOnly), due.Format(time.DateOnly), g.hazard)
	}
	return file
}

// loadsFor returns the ids of n of the loads for a port, spread over all of them, the earliest first.
func (c *Client) loadsFor(ctx context.Context, port string, n int) (ids []string, err error) {
	route := url.Values{"origin": {homePort}, "destination": {port}}
	answer, err := c.send(ctx, "GET", "/loads?sort=-created&limit=100&"+route.Encode(), "", nil)
	if err != nil {
		return nil, err
	}
	var page struct {
		Loads []struct {
			ID int64 `json:"id"`
		} `json:"loads"`
	}
	if err := json.Unmarshal(answer, &page); err != nil {
		return nil, err
	}
	if len(page.Loads) < n {
		return nil, fmt.Errorf("%d loads are for %s, and %d were imported", len(page.Loads), port, n)
	}
	for i := range n {
		ids = append(ids, fmt.Sprint(page.Loads[i*len(page.Loads)/n].ID))
	}
	slices.Reverse(ids)
	return ids, nil
}

type cargo struct {
	item, origin string
	size         int
}

var fleet = []struct {
	name, kind string
	length     int
	public     bool
	loads      []cargo
}{
	{"Northern Star", "Schooner", 112, true, []cargo{{"Coffee beans", "Santos", 40}, {"Oak planks", "Riga", 120}}},
	{"Kittiwake", "Tugboat", 65, false, []cargo{{"Mooring rope", "Oslo", 6}}},
	{"Slow Tide", "Barge", 180, true, nil},
}

var ashore = []cargo{{"Green tea", "Yokohama", 12}, {"Olive oil", "Piraeus", 30}, {"Wool bales", "Napier", 85}}

// Demo fills a dock, or where that cannot be done creates a small fleet, with some loads aboard and some ashore.
func (c *Client) Demo(ctx context.Context) error {
	if c.hasRoomForDock() {
		return c.dock(ctx)
	}
	for _, boat := range fleet {
		holder, err := c.holder(ctx, boat.name, boat.kind, boat.length, boat.public)
		if err != nil {
			return err
		}
		for _, load := range boat.loads {
			member, err := c.member(ctx, load.item, load.origin, load.size)
			if err != nil {
				return err
			}
			if err := c.assign(ctx, holder, member); err != nil {
				return err
			}
		}
	}
	for _, load := range ashore {
		if _, err := c.member(ctx, load.item, load.origin, load.size); err != nil {
			return err
		}
	}
	return nil
}
