// Package bench_test measures the real program beside its references, and
// prints the rows of docs/performance.md. "make bench" runs it. A missed target
// is reported, and fails nothing.
package bench_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// gets reads any of 1,000 boats, which it creates first.
func gets(s server, path string, more ...string) contender {
	ids := rig.Many(1000, func() string { return s.Post(path, rig.BoatBody(more...)).ID() })
	return contender{s, func(int, int) string { return "GET " + path + "/" + ids[rand.IntN(len(ids))] }}
}

func repeats(s server, request string) contender {
	return contender{s, func(int, int) string { return request }}
}

// distinctPages gives each connection its own page of one list, so that none can share a read.
func distinctPages(s server) contender {
	next := "/boats"
	pages := rig.Many(connections, func() string {
		next = strings.TrimPrefix(s.Get(next).Want(200).Text("next"), s.Base)
		return "GET " + next
	})
	return contender{s, func(c, _ int) string { return pages[c] }}
}

func creates(s server, path string, more ...string) contender {
	return contender{s, func(int, int) string { return "POST " + path + " " + rig.BoatBody(more...) }}
}

func BenchmarkBoats(b *testing.B) {
	onSQLite(b, func(b *testing.B, empty emptyStore) {
		ours := marina(b, empty())
		bare := limit(b, empty(), ours.token)
		pocket, user := pocketBase(b)
		owned := `"owner":"` + user + `"`

		r := compare(gets(ours, "/boats"), gets(pocket, records, owned), gets(bare, "/boats"))
		rateRow("Get a boat", "PocketBase", r[0], r[1], 4)
		rateRow("Get a boat", "bare", r[0], r[2], 0.65)
		r = compare(repeats(ours, "GET /boats"), repeats(pocket, "GET "+records+"?perPage=5"))
		rateRow("A page of 5 boats", "PocketBase", r[0], r[1], 3)
		r = compare(creates(ours, "/boats"), creates(pocket, records, owned))
		rateRow("Create a boat", "PocketBase", r[0], r[1], 2)
	})
	onMongoDB(b, func(b *testing.B, empty emptyStore) {
		ours := marina(b, empty())
		bare := limit(b, empty(), ours.token)

		r := compare(gets(ours, "/boats"), gets(bare, "/boats"))
		rateRow("Get a boat", "bare", r[0], r[1], 2)
		r = compare(repeats(ours, "GET /boats"), distinctPages(ours), repeats(bare, "GET /boats"))
		rateRow("A page of 5 boats, the same for all", "bare", r[0], r[2], 0.8)
		rateRow("A page of 5 boats, another for each", "bare", r[1], r[2], 0.8)
		r = compare(creates(ours, "/boats"), creates(bare, "/boats"))
		rateRow("Create a boat", "bare", r[0], r[1], 1.5)
	})
}

// BenchmarkLone shows what sharing commands costs a request that has nobody to share with.
func BenchmarkLone(b *testing.B) {
	onMongoDB(b, func(b *testing.B, empty emptyStore) {
		ours, released := marina(b, empty()), dev(b, rig.Released(b)+"/marina", empty())
		lone := func(measure string, of func(server) contender, pause time.Duration) {
			now, before := alternate(of(ours), of(released), pause)
			timeRow(measure, "first release", now, before, 1)
		}
		create := func(s server) contender { return creates(s, "/boats") }
		lone("A lone get", func(s server) contender { return gets(s, "/boats") }, 0)
		lone("A lone page", func(s server) contender { return repeats(s, "GET /boats") }, 0)
		lone("A lone create", create, 0)
		lone("A lone create, after a pause", create, 55*time.Millisecond)
	})
}

// moves gives each connection a boat, and some loads to put on and take off in turn.
func moves(s server, loads int) contender {
	pairs, sent := make([][]string, connections), make([]int, connections)
	rig.Race(connections, func(c int) rig.Response {
		boat := s.NewBoat()
		pairs[c] = rig.Many(loads, func() string { return rig.Aboard(boat, s.NewLoad()) })
		return rig.Response{}
	})
	return contender{s, func(c, n int) string {
		sent[c]++
		return [2]string{"PUT ", "DELETE "}[n%2] + pairs[c][(sent[c]-1)/2%loads]
	}}
}

func BenchmarkAssign(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		ours := marina(b, empty())
		bare := limit(b, empty(), ours.token)
		r := compare(moves(ours, 400), moves(bare, 400))
		ratioRow("Assign and unassign", "no saga", r[0], r[1])
	})
}

// stock imports n loads, and returns some of their ids.
func stock(b *testing.B, s rig.Storage, n int) (ids []store.ID) {
	file := rig.Must(os.Create(b.TempDir() + "/loads.jsonl"))
	out, first := bufio.NewWriter(file), time.Now().Add(-time.Hour)
	rig.Must(fmt.Fprintln(out, `{"format":1}`))
	for i := range n {
		id := store.NewID()
		if i%(n/10_000) == 0 {
			ids = append(ids, id)
		}
		created := first.Add(time.Duration(i) * time.Millisecond).Format(time.RFC3339Nano)
		rig.Must(fmt.Fprintf(out, `{"kind":"loads","id":%d,"created":%q,"data":%s}`+"\n", id, created, rig.LoadBody))
	}
	rig.Must(fmt.Fprintf(out, `{"records":%d}`, n))
	rig.Check(out.Flush())
	if said, code := rig.Run(b, append([]string{"import", file.Name()}, rig.Flags(s)...)...); code != 0 {
		b.Fatal(said)
	}
	return ids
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
		scale("Create a load", func(i int) contender { return repeats(servers[i], "POST /loads "+rig.LoadBody) })
	})
}

func BenchmarkCascade(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		s := marina(b, empty())
		loads, conn := rig.Many(1000, s.NewLoad), dial(s)
		defer conn.Close()
		var times [2][]time.Duration
		for n := range 30 {
			boat := s.NewBoat(`"loads":[` + strings.Join(loads[:[2]int{1000, 100}[n%2]], ",") + `]`)
			times[n%2] = append(times[n%2], conn.time("DELETE /boats/"+boat))
		}
		timeRow("Delete a boat with 1,000 loads", "100 loads", summarize(times[0]), summarize(times[1]), 12)
	})
}

func BenchmarkFootprint(b *testing.B) { onBoth(b, footprint) }

func footprint(b *testing.B, empty emptyStore) {
	c := rig.NewCluster(b, empty(), 1, rig.Services())
	boats, token := c.Replicas["boats"][0], c.Token("captain", time.Hour)
	s := signedIn(c.Client, token)
	load := moves(s, 1)
	s.Address = "http://" + boats.Public
	for _, w := range []workload{creates(s, "/boats").workload, repeats(s, "GET /boats").workload, load.workload} {
		press(s, w, 4*time.Second)
	}
	if mb := boats.PeakMemory() << 20 / 1e6; mb > 0 {
		row("Peak memory of the boats service", fmt.Sprint(mb, " MB"), "", "", "at most 60 MB", mb <= 60)
	}
	var starts []time.Duration
	for range 9 {
		boats.Kill()
		began := time.Now()
		boats.Start(b)
		for rig.NewClient(b, "http://"+boats.Admin).Get("/readyz").Status != 200 && time.Since(began) < time.Minute {
			time.Sleep(time.Millisecond)
		}
		starts = append(starts, time.Since(began))
	}
	row("Start to ready", summarize(starts).String(), "", "", "at most 500 ms", median(starts) <= 500*time.Millisecond)
}
