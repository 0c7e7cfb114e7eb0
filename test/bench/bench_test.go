// Package bench_test measures the real program beside its references, and
// prints the figures that docs/performance.md selects from. "make bench" runs it. A missed target
// is reported, and fails nothing.
package bench_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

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
		pocket := startPocketBase(b)
		owned := `"owner":"` + pocket.user + `"`

		r := compare(gets(ours, "/boats"), gets(pocket.server, boatRecords, owned), gets(bare, "/boats"))
		rateRow("Get a boat", "PocketBase", r[0], r[1], 6)
		rateRow("Get a boat", "bare", r[0], r[2], 0.65)
		r = compare(repeats(ours, "GET /boats"), repeats(pocket.server, "GET "+boatRecords+"?perPage=5"))
		rateRow("A page of 5 boats", "PocketBase", r[0], r[1], 5)
		r = compare(creates(ours, "/boats"), creates(pocket.server, boatRecords, owned))
		rateRow("Create a boat", "PocketBase", r[0], r[1], 2.5)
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
		rateRow("Create a boat", "bare", r[0], r[1], 1)
	})
}

// BenchmarkShards goes through a mongos, to sharded collections. The cluster's four servers share the same cores.
func BenchmarkShards(b *testing.B) {
	fmt.Println("\n" + b.Name())
	shards := rig.NewShards(b)
	storage := shards.Database(b)
	ours := marina(b, storage)
	rig.WantRun(b, storage, "shard", 0, "")
	bare := limit(b, shards.Database(b), ours.token)

	r := compare(gets(ours, "/boats"), gets(bare, "/boats"))
	rateRow("Get a boat through mongos", "bare", r[0], r[1], 2)
	r = compare(creates(ours, "/boats"), creates(bare, "/boats"))
	rateRow("Create a boat through mongos", "bare", r[0], r[1], 1)
}

// BenchmarkLone shows what sharing commands costs a request that has nobody to share with.
func BenchmarkLone(b *testing.B) {
	onMongoDB(b, func(b *testing.B, empty emptyStore) {
		ours, released := marina(b, empty()), dev(b, rig.Releases[0].Folder(b)+"/marina", empty())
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

func BenchmarkFootprint(b *testing.B) { onBoth(b, footprint) }

func footprint(b *testing.B, empty emptyStore) {
	c := rig.NewClusterOf(b, []string{asShipped(b)}, empty(), rig.Services())
	boats, token := c.Replicas["boats"][0], c.Token("captain", time.Hour)
	s := signedIn(c.Client, token)
	load := moves(s)
	s.Address = "http://" + boats.Public
	for _, w := range []workload{creates(s, "/boats").workload, repeats(s, "GET /boats").workload, load.workload} {
		press(s, w, 4*time.Second)
	}
	if mb := boats.PeakMemory() << 20 / 1e6; mb > 0 {
		row("Peak memory of the boats service", fmt.Sprint(mb, " MB"), "", "", "at most 64 MB", mb <= 64)
	}
	starts := timesToReady(b, boats, 9)
	row("Start to ready", summarize(starts).String(), "", "", "at most 500 ms", median(starts) <= 500*time.Millisecond)
}

func timesToReady(b *testing.B, r *rig.Replica, n int) (times []time.Duration) {
	for range n {
		r.Kill()
		began := time.Now()
		r.Start(b)
		for rig.NewClient(b, "http://"+r.Admin).Get("/readyz").Status != 200 && time.Since(began) < time.Minute {
			time.Sleep(time.Millisecond)
		}
		times = append(times, time.Since(began))
	}
	return times
}
