package bench_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

// manifestOf returns n of a stock's loads as a file, with references of their own.
func manifestOf(name string, n int) string {
	var file strings.Builder
	file.WriteString("Reference,Goods,Gross weight,From,To\n")
	for i := range n {
		fmt.Fprintf(&file, "%s%s,%s,%d,%s,%s\n",
			name, reference(i), goods[i%len(goods)], 1+i%900, ports[i%len(ports)], ports[i/7%len(ports)])
	}
	return file.String()
}

func BenchmarkManifest(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		// Each begins with an empty store, and has its events logged before the next begins.
		imported := func(rows int) result {
			s, file := marina(b, empty()), manifestOf("", rows)
			began := time.Now()
			rig.Equal(b, "created", s.Upload("", file).Want(200).Text("created"), rows)
			r := summarize([]time.Duration{time.Since(began)})
			s.awaitLog()
			return r
		}
		large, small := imported(100_000), imported(10_000)
		timeRow("Import 100,000 rows", "10,000", large, small, 12)
		singly, _ := sustain(contender{marina(b, empty()), func(c, n int) string {
			return "POST /loads " + stockLoad(n*connections+c, 100_000)
		}})
		large.rate = 100_000 / large.median.Seconds()
		rateRow("Import 100,000 rows", "single creates", large, singly, 3)
	})
}

// crowd sends n requests at once to services that have the chart's memory limit, and reports the most that one used.
func crowd(b *testing.B, c *rig.Cluster, measure string, n int, request func(i int) rig.Response) {
	rig.Equal(b, "answers", rig.Race(n, request), map[int]int{200: n})
	peak := c.Replicas["loads"][0].PeakMemory()
	row("Peak memory of the loads service, "+measure, fmt.Sprint(peak, " MiB"), "", "", "below 256 MiB", peak < 256)
}

func asInTheChart(b *testing.B, storage rig.Storage) *rig.Cluster {
	const tenants = "tenants: [{id: default, hosts: ['*']}, {id: a, hosts: [a]}, {id: b, hosts: [b]}, {id: c, hosts: [c]}]"
	c := rig.NewCluster(b, rig.WithTenants(b, storage, tenants), 1, rig.Services(), "GOMEMLIMIT=256MiB")
	c.Unchecked = true
	return c
}

func crowdOfExports(b *testing.B, stocked rig.Storage) {
	c := asInTheChart(b, stocked)
	crowd(b, c, "four exports of 1,000,000 at once", 4, func(i int) rig.Response {
		return c.Get("/loads?format=" + []string{"csv", "xlsx"}[i%2])
	})
}

// BenchmarkCrowdOfImports has three tenants each send a workbook and a text file of 100,000 rows.
func BenchmarkCrowdOfImports(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		c := asInTheChart(b, empty())
		c.Host("a").Upload("", manifestOf("", 100_000)).Want(200)
		files := []string{string(c.Host("a").Get("/loads?format=xlsx").Body), manifestOf(strings.Repeat("x", 80), 100_000)}
		crowd(b, c, "six imports of 100,000 at once", 6, func(i int) rig.Response {
			return c.Host([]string{"a", "b", "c"}[i%3]).Upload("", files[i%2])
		})
	})
}

// BenchmarkStorage gives the sizes that the estimate in docs/performance.md begins with.
func BenchmarkStorage(b *testing.B) {
	onMongoDB(b, func(b *testing.B, empty emptyStore) {
		const loads = 100_000
		storage := empty()
		s, db := marina(b, storage), rig.Database(b, storage)
		rig.Equal(b, "created", s.Upload("", manifestOf("", loads)).Want(200).Text("created"), loads)
		rig.NewReader(s.Client).Await(loads)
		s.awaitLog()
		rig.Must(rig.Admin(db.Client(), `{"fsync": 1}`))
		statsOf := func(collection string) bson.Raw {
			return rig.Must(db.RunCommand(b.Context(), rig.BSON(`{"collStats": %q}`, collection)).Raw())
		}
		for _, collection := range []string{"loads", "events"} {
			stats := statsOf(collection)
			each := func(field string) int64 { return stats.Lookup(field).AsInt64() / loads }
			fmt.Printf("| One of 100,000 %s | %d bytes | %d on disk | %d of indexes |\n",
				collection, each("size"), each("storageSize"), each("totalIndexSize"))
		}
		reportIndexes(statsOf("loads"), loads)
	})
}

// reportIndexes also gives the part of each index's file that is free, for the server to use again.
func reportIndexes(stats bson.Raw, loads int64) {
	for _, index := range rig.Must(stats.Lookup("indexDetails").Document().Elements()) {
		each := func(field string) int64 {
			return index.Value().Document().Lookup("block-manager", field).AsInt64() / loads
		}
		fmt.Printf("| Its index %s | | %d bytes | of which %d are free |\n",
			index.Key(), each("file size in bytes"), each("file bytes available for reuse"))
	}
	total := stats.Lookup("totalIndexSize").AsInt64() / loads
	row("Index bytes for a load with no details", fmt.Sprint(total), "", "", "at most 600", total <= 600)
}
