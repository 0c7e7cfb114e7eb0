// Package bench_test measures the real program beside its references, and
// prints the rows of docs/performance.md. "make bench" runs it. A missed target
// is reported, and fails nothing.
package bench_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

func row(measure, ours, theirs, ratio, target string, met bool) {
	fmt.Printf("| %s | %s | %s | %s | %s: %s |\n", measure, ours, theirs, ratio, target, map[bool]string{true: "met", false: "**missed**"}[met])
}

func ms(d time.Duration) string { return fmt.Sprintf("%.2f ms", d.Seconds()*1000) }

func rateRow(measure, reference string, ours, theirs result, target float64) {
	ratio := ours.rate / theirs.rate
	row(measure, fmt.Sprintf("%.0f/s", ours.rate), fmt.Sprintf("%s, %.0f/s", reference, theirs.rate), fmt.Sprintf("%.2f", ratio), fmt.Sprint("at least ", target), ratio >= target)
}

func timeRow(measure, reference string, ours, theirs time.Duration, target float64) {
	ratio := ours.Seconds() / theirs.Seconds()
	row(measure, ms(ours), reference+", "+ms(theirs), fmt.Sprintf("%.2f", ratio), fmt.Sprint("at most ", target), ratio <= target)
}

func BenchmarkBoats(b *testing.B) {
	ours := marina(b, storage(b))
	bare := limit(b, ours.token)
	pocket, user := pocketBase(b)
	owned := `"owner":"` + user + `"`
	get := func(s server, path string, more ...string) contender {
		ids := rig.Many(1000, func() string { return s.Post(path, rig.BoatBody(more...)).ID() })
		return contender{s, func(int, int) string { return "GET " + path + "/" + ids[rand.IntN(len(ids))] }}
	}
	always := func(s server, path string) contender {
		return contender{s, func(int, int) string { return "GET " + path }}
	}
	post := func(s server, path string, more ...string) contender {
		return contender{s, func(int, int) string { return "POST " + path + " " + rig.BoatBody(more...) }}
	}
	against := func(measure string, r []result, target float64) {
		rateRow(measure, "PocketBase", r[0], r[1], target)
		timeRow(measure+", p99", "PocketBase", r[0].p99, r[1].p99, 1)
	}

	r := compare(get(ours, "/boats"), get(pocket, records, owned), get(bare, "/boats"))
	against("Get a boat", r, 4)
	rateRow("Get a boat", "the limit", r[0], r[2], 0.65)
	against("A page of 5 boats", compare(always(ours, "/boats"), always(pocket, records+"?perPage=5")), 3)
	against("Create a boat", compare(post(ours, "/boats"), post(pocket, records, owned)), 2)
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
	ours := marina(b, storage(b))
	bare := limit(b, ours.token)
	r := compare(moves(ours, 1), moves(bare, 1))
	rateRow("Assign and unassign", "no saga", r[0], r[1], 0.6)
	// More loads than a replica remembers, so that each assign must first ask where its load is.
	r = compare(moves(ours, 400), moves(bare, 400))
	rateRow("Assign and unassign, a new load each time", "no saga", r[0], r[1], 0.6)
}

// stocked returns a server that has imported n loads, and some of their ids.
func stocked(b *testing.B, n int) (_ server, ids []store.ID) {
	s, file := storage(b), rig.Must(os.Create(b.TempDir()+"/loads.jsonl"))
	out, first := bufio.NewWriter(file), time.Now().Add(-time.Hour)
	rig.Must(fmt.Fprintln(out, `{"format":1}`))
	for i := range n {
		id := store.NewID()
		if i%(n/10_000) == 0 {
			ids = append(ids, id)
		}
		rig.Must(fmt.Fprintf(out, `{"kind":"loads","id":%d,"created":%q,"data":%s}`+"\n", id, first.Add(time.Duration(i)*time.Millisecond).Format(time.RFC3339Nano), rig.LoadBody))
	}
	rig.Must(fmt.Fprintf(out, `{"records":%d}`, n))
	rig.Check(out.Flush())
	if said, code := rig.Run(b, append([]string{"import", file.Name()}, rig.Flags(s)...)...); code != 0 {
		b.Fatal(said)
	}
	return marina(b, s), ids
}

func BenchmarkScale(b *testing.B) {
	names := []string{"Get a load", "First page of loads", "Deep page of loads", "Create a load"}
	var wires [2]wire
	var requests [2]func(kind int) string
	for i, n := range []int{1_000_000, 100_000} {
		s, ids := stocked(b, n)
		deep := strings.TrimPrefix(s.Get(fmt.Sprint("/loads?offset=", n*9/10)).Want(200).Text("next"), s.Base)
		requests[i] = func(kind int) string {
			return []string{"GET /loads/" + ids[rand.IntN(len(ids))].String(), "GET /loads", "GET " + deep, "POST /loads " + rig.LoadBody}[kind]
		}
		defer func() { _ = wires[i].Close() }()
		wires[i] = dial(s)
		wires[i].time("GET /loads")
	}
	for kind, name := range names {
		var times [2][]time.Duration
		for n := range 4000 {
			times[n%2] = append(times[n%2], wires[n%2].time(requests[n%2](kind)))
		}
		timeRow(name+" among 1,000,000", "100,000", median(times[0]), median(times[1]), 1.5)
	}
}

func BenchmarkCascade(b *testing.B) {
	s := marina(b, storage(b))
	loads, conn := rig.Many(1000, s.NewLoad), dial(s)
	defer conn.Close()
	var times [2][]time.Duration
	for n := range 30 {
		boat := s.NewBoat(`"loads":[` + strings.Join(loads[:[2]int{1000, 100}[n%2]], ",") + `]`)
		times[n%2] = append(times[n%2], conn.time("DELETE /boats/"+boat))
	}
	timeRow("Delete a boat with 1,000 loads", "100 loads", median(times[0]), median(times[1]), 12)
}

func BenchmarkFootprint(b *testing.B) {
	c := rig.NewCluster(b, storage(b), 1, rig.Services())
	boats, token := c.Replicas["boats"][0], c.Token("captain", time.Hour)
	s := signedIn(c.Client, token)
	load := moves(s, 1)
	s.Address = "http://" + boats.Public
	for _, w := range []workload{func(int, int) string { return "POST /boats " + rig.BoatBody() }, func(int, int) string { return "GET /boats" }, load.workload} {
		press(s, w, 4*time.Second)
	}
	if status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", boats.Process.Pid)); err == nil {
		mb := rig.Must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))) / 1000
		row("Peak memory of the boats service", fmt.Sprint(mb, " MB"), "", "", "at most 60 MB", mb <= 60)
	}
	var starts []time.Duration
	for range 9 {
		boats.Kill()
		began := time.Now()
		for boats.Start(b); rig.NewClient(b, "http://"+boats.Admin).Get("/readyz").Status != 200 && time.Since(began) < time.Minute; {
			time.Sleep(time.Millisecond)
		}
		starts = append(starts, time.Since(began))
	}
	row("Start to ready", ms(median(starts)), "", "", "at most 500 ms", median(starts) <= 500*time.Millisecond)
}
