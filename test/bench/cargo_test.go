package bench_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// dueLoad returns the ith of a stock, of which half is delivered. 20,000 of its loads are due in ten weeks of 2027,
// whatever its size. The others share the days of 2026, so a week of that has more the larger the stock is.
func dueLoad(i, n int) string {
	due := time.Date(2026, time.January, 1+i/24%365, 0, 0, 0, 0, time.UTC)
	if i >= n-20_000 {
		due = time.Date(2027, time.January, 1+i/24%70, 0, 0, 0, 0, time.UTC)
	}
	return fmt.Sprintf(`{"item":%q,"weight":%d,"destination":%q,"delivery_date":%q,"delivered":%t}`,
		goods[i%len(goods)], 1+i%900, ports[i/2%len(ports)], due.Format(time.DateOnly), i%2 == 0)
}

func BenchmarkDue(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		var servers []server
		for _, n := range []int{1_000_000, 100_000} {
			storage := empty()
			stockOf(b, rig.Tool("marina"), storage, n, dueLoad)
			servers = append(servers, marina(b, storage))
		}
		time.Sleep(30 * time.Second) // for the first counts of the large lists
		const toBergen = "status=waiting&destination=Bergen&"
		for _, list := range [][2]string{
			{"A page by due date", "sort=delivery_date"},
			{"A page by due date, the latest first", "sort=-delivery_date"},
			{"A week's waiting loads for a port", toBergen + "due_from=2027-01-04&due_to=2027-01-10"},
			{"The same, by due date", toBergen + "due_from=2027-01-04&due_to=2027-01-10&sort=delivery_date"},
			{"The same, in a week that grows with the stock",
				toBergen + "due_from=2026-06-01&due_to=2026-06-07&sort=delivery_date"},
		} {
			large, small := servers[0].Get("/loads?"+list[1]).Want(200), servers[1].Get("/loads?"+list[1]).Want(200)
			rig.Equal(b, "loads on the pages", []int{len(large.Texts("loads", "id")), len(small.Texts("loads", "id"))}, "[5 5]")
			ours, theirs := alternate(repeats(servers[0], "GET /loads?"+list[1]), repeats(servers[1], "GET /loads?"+list[1]), 0)
			timeRow(fmt.Sprintf("%s among 1,000,000 (total %s)", list[0], large.Text("total")),
				fmt.Sprintf("100,000 (total %s)", small.Text("total")), ours, theirs, 1.5)
		}
	})
}

// BenchmarkReplace corrects the weight in each hundredth row, with the chart's memory limit.
func BenchmarkReplace(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		const rows = 100_000
		c, file := asInTheChart(b, empty()), manifestOf("", rows)
		lines := strings.Split(file, "\n")
		for i := 1; i <= rows; i += 100 {
			cells := strings.Split(lines[i], ",")
			cells[2] += "1"
			lines[i] = strings.Join(cells, ",")
		}
		timed := func(request func() rig.Response) (rig.Response, result) {
			began := time.Now()
			answer := request().Want(200)
			return answer, summarize([]time.Duration{time.Since(began)})
		}
		report, imported := timed(func() rig.Response { return c.Upload("", file) })
		rig.NewReader(c.Client).Await(rows)
		report, replaced := timed(func() rig.Response { return c.Upload("replaces="+report.ID(), strings.Join(lines, "\n")) })
		rig.Equal(b, "created, updated and removed",
			[]string{report.Text("created"), report.Text("updated"), report.Text("removed")}, "[0 1000 0]")
		timeRow("Replace 100,000 rows of which 1% differ", "their import", replaced, imported, 1)
		peak := c.Replicas["loads"][0].PeakMemory()
		row("Peak memory of the loads service for both", fmt.Sprint(peak, " MiB"), "", "", "below 256 MiB", peak < 256)
		report, undone := timed(func() rig.Response { return c.Delete("/manifests/" + report.ID()) })
		rig.Equal(b, "removed", report.Text("removed"), rows)
		fmt.Printf("| Undo them | %s | | | |\n", undone)
	})
}
