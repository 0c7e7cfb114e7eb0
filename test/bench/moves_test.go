package bench_test

import (
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// boatWithLimit has room for 1,000 loads.
func boatWithLimit(s server) string {
	boat := s.NewBoat()
	s.Put("/boats/"+boat+"/capacity", `{"volume":3000}`).Want(200)
	return boat
}

// hold is one connection's boat and loads.
type hold struct {
	boat  string
	loads []string
	// used counts the loads that this turn has taken.
	used int
}

// restock replaces the loads that have been used, and has twice as many for the next turn.
func (h *hold) restock(s server) {
	const atLeast = 50
	wanted := max(2*h.used, atLeast)
	h.loads = h.loads[min(h.used, len(h.loads)):]
	h.loads = append(h.loads, rig.Many(max(wanted-len(h.loads), 0), s.NewLoad)...)
	h.used = 0
}

// moves gives each connection a boat, and loads to put on and take off in turn. Each load is used once, however
// fast the server is. Only in its first turn, which must not count, can a connection run out and begin again.
func moves(s server) contender {
	holds := make([]hold, connections)
	for c := range holds {
		holds[c].boat = boatWithLimit(s)
	}
	restock := func() {
		rig.Race(connections, func(c int) rig.Response {
			holds[c].restock(s)
			return rig.Response{}
		})
		time.Sleep(1500 * time.Millisecond) // until the backlog has been measured
		s.awaitLog()
	}
	restock()
	s.afterTurn = restock
	return contender{s, func(c, n int) string {
		h := &holds[c]
		h.used = n/2 + 1
		return [2]string{"PUT ", "DELETE "}[n%2] + rig.Aboard(h.boat, h.loads[n/2%len(h.loads)])
	}}
}

func BenchmarkAssign(b *testing.B) {
	assign := func(target float64) func(*testing.B, emptyStore) {
		return func(b *testing.B, empty emptyStore) {
			ours := marina(b, empty())
			bare := limit(b, empty(), ours.token)
			r := compare(moves(ours), moves(bare))
			rateRow("Assign and unassign", "no saga", r[0], r[1], target)
		}
	}
	onSQLite(b, assign(0.45))
	onMongoDB(b, assign(0.6))
}

// BenchmarkFullBoat times assigns onto two boats in turn. Each load is taken off again, untimed.
func BenchmarkFullBoat(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		s := marina(b, empty())
		boats := [2]string{boatWithLimit(s), boatWithLimit(s)}
		s.Post("/boats/"+boats[0]+"/loads", rig.Loads(rig.Many(999, s.NewLoad)...)).Want(204)
		loads := rig.Many(600, s.NewLoad)
		s.awaitLog()
		conn := dial(s)
		defer conn.Close()
		var times [2][]time.Duration
		for n, load := range loads {
			aboard := rig.Aboard(boats[n%2], load)
			times[n%2] = append(times[n%2], conn.time("PUT "+aboard))
			conn.time("DELETE " + aboard)
		}
		timeRow("Assign onto a boat with 999 loads", "an empty boat", summarize(times[0]), summarize(times[1]), 2)
	})
}

// BenchmarkBoarding puts the same loads on a boat that has a limit, in one request and in one each.
func BenchmarkBoarding(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		s := marina(b, empty())
		loads, boat, conn := rig.Many(1000, s.NewLoad), boatWithLimit(s), dial(s)
		defer conn.Close()
		var together, singly []time.Duration
		for range 3 {
			together = append(together, conn.time("POST /boats/"+boat+"/loads "+rig.Loads(loads...)))
			conn.time("POST /boats/" + boat + "/unload")
			var sum time.Duration
			for _, load := range loads {
				sum += conn.time("PUT " + rig.Aboard(boat, load))
			}
			singly = append(singly, sum)
			conn.time("POST /boats/" + boat + "/unload")
		}
		timeRow("Board 1,000 loads at once", "one by one", summarize(together), summarize(singly), 0.1)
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
