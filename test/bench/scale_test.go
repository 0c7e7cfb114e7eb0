package bench_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

var (
	goods = strings.Fields("rope timber steel coffee cocoa rice wheat salt sand sacks tyres paper cotton glass cement fish")
	ports = strings.Fields("Oslo Leith Bergen Gdynia Hamburg Antwerp Bilbao Lisbon Genoa Piraeus Santos Durban")
)

// rareLoads is how many loads of a stock, whatever its size, are saffron.
const rareLoads = 20

func reference(i int) string { return fmt.Sprintf("PO-%07d", i) }

// stockLoad returns the ith of n loads.
func stockLoad(i, n int) string {
	item := goods[i%len(goods)]
	if i%(n/rareLoads) == 0 {
		item = "saffron"
	}
	return fmt.Sprintf(`{"item":%q,"weight":%d,"origin":%q,"destination":%q,"reference":%q}`,
		item, 1+i%900, ports[i%len(ports)], ports[i/7%len(ports)], reference(i))
}

func stock(b *testing.B, s rig.Storage, n int) []store.ID {
	return stockWith(b, rig.Tool("marina"), s, n)
}

func stockWith(b *testing.B, program string, s rig.Storage, n int) []store.ID {
	return stockOf(b, program, s, n, stockLoad)
}

// stockOf has a program import n loads, and returns some of their ids.
func stockOf(b *testing.B, program string, s rig.Storage, n int, load func(i, n int) string) (ids []store.ID) {
	file := rig.Must(os.Create(b.TempDir() + "/loads.jsonl"))
	out, first := bufio.NewWriter(file), time.Now().Add(-time.Hour)
	rig.Must(fmt.Fprintln(out, `{"format":2}`))
	for i := range n {
		id := store.NewID()
		if i%(n/10_000) == 0 {
			ids = append(ids, id)
		}
		created := first.Add(time.Duration(i) * time.Millisecond).Format(time.RFC3339Nano)
		rig.Must(fmt.Fprintf(out, `{"kind":"loads","id":%d,"created":%q,"data":%s}`+"\n", id, created, load(i, n)))
	}
	rig.Must(fmt.Fprintf(out, `{"records":%d}`, n))
	rig.Check(out.Flush())
	rig.Must(rig.Output("", program, append([]string{"import", file.Name()}, rig.Flags(s)...)...))
	return ids
}

// againstPocketBase searches the same loads in both. PocketBase looks only at the item, and Marina at four fields.
func againstPocketBase(b *testing.B, ours server, n int) {
	pocket := startPocketBase(b)
	pocket.stock(n)
	search := func(measure, word string, total int) {
		filter := loadRecords + "?perPage=5&filter=" + url.QueryEscape("item~'"+word+"'")
		rig.Equal(b, "loads that PocketBase finds", pocket.Get(filter).Text("totalItems"), total)
		own, theirs := alternate(repeats(ours, "GET /loads?q="+word), repeats(pocket.server, "GET "+filter), 0)
		speedRow(measure+" among 1,000,000", "PocketBase", own, theirs, 20)
	}
	search("Find a rare word", "saffron", rareLoads)
	search("Find a common word", "timber", n/len(goods))
}

func BenchmarkScale(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		sizes, stores := []int{1_000_000, 100_000}, []rig.Storage{empty(), empty()}
		ids := [][]store.ID{stock(b, stores[0], sizes[0]), stock(b, stores[1], sizes[1])}
		var servers [2]server
		// The larger starts last, so that the first page is also its first request.
		servers[1] = marina(b, stores[1])
		servers[0] = marina(b, stores[0])
		scale := func(measure string, of func(i int) contender) {
			large, small := alternate(of(0), of(1), 0)
			timeRow(measure+" among 1,000,000", "100,000", large, small, 1.5)
		}
		scale("First page of loads", func(i int) contender { return repeats(servers[i], "GET /loads") })
		scale("Deep page of loads", func(i int) contender {
			page := servers[i].Get(fmt.Sprint("/loads?offset=", sizes[i]*9/10)).Want(200)
			rig.Equal(b, "total", page.Text("total"), sizes[i])
			return repeats(servers[i], "GET "+strings.TrimPrefix(page.Text("next"), servers[i].Base))
		})
		scale("Get a load", func(i int) contender {
			return contender{servers[i], func(int, int) string { return "GET /loads/" + ids[i][rand.IntN(len(ids[i]))].String() }}
		})
		scale("Find a reference", func(i int) contender {
			rig.Equal(b, "loads found", servers[i].Get("/loads?reference="+reference(7)).Text("total"), 1)
			anyOne := func(int, int) string { return "GET /loads?reference=" + reference(rand.IntN(sizes[i])) }
			return contender{servers[i], anyOne}
		})
		search := func(query string, total int) func(int) contender {
			return func(i int) contender {
				rig.Equal(b, "loads found by "+query, servers[i].Get("/loads?"+query).Text("total"), total)
				return repeats(servers[i], "GET /loads?"+query)
			}
		}
		scale("Find a rare word", search("q=saffron", rareLoads))
		scale("Find a rare word with a common status", search("q=saffron&status=waiting", rareLoads))
		scale("Find a common word", search("q=timber", 1000))
		if stores[0].MongoDB == "" {
			againstPocketBase(b, servers[0], sizes[0])
		}
		scale("Create a load", func(i int) contender { return repeats(servers[i], "POST /loads "+rig.LoadBody) })
		crowdOfExports(b, stores[0])
	})
}
