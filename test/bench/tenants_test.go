package bench_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const manyTenants = 4000

// withTenants starts a server whose every tenant has a user, a boat and a load. It returns the boats.
func withTenants(b *testing.B, storage rig.Storage) (s server, boats []string) {
	var file strings.Builder
	file.WriteString("tenants:\n- {id: t0, hosts: ['*']}\n")
	for i := 1; i < manyTenants; i++ {
		fmt.Fprintf(&file, "- {id: t%d, hosts: [t%[1]d.test]}\n", i)
	}
	s = marina(b, rig.WithTenants(b, storage, file.String()))
	s.callers, boats = make([]caller, manyTenants), make([]string, manyTenants)
	rig.Race(8, func(worker int) rig.Response {
		for i := worker; i < manyTenants; i += 8 {
			anyone := s.Host(fmt.Sprintf("t%d.test", i))
			user := signedIn(anyone, anyone.Token("captain", time.Hour))
			s.callers[i], boats[i] = user.callers[0], user.NewBoat()
			user.NewLoad()
		}
		return rig.Response{}
	})
	s.awaitLog()
	return s, boats
}

func BenchmarkTenants(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		storage := empty()
		many, boats := withTenants(b, storage)
		idle(b, many, storage)

		one := many
		one.callers = many.callers[:1]
		spread := contender{many, func(c, n int) string { return "GET /boats/" + boats[many.turnOf(c, n)] }}
		r := compare(gets(one, "/boats"), spread, gets(marina(b, empty()), "/boats"))
		rateRow("Get a boat, of one tenant among 4,000", "one tenant", r[0], r[2], 0.9)
		rateRow("Get a boat, of each of 4,000 tenants in turn", "one tenant", r[1], r[2], 0.9)
	})
}

// idle reports the processor time that a server, and its MongoDB, use with no request.
func idle(b *testing.B, s server, storage rig.Storage) {
	const during = 20 * time.Second
	used := func() (own, mongod float64) {
		if storage.MongoDB != "" {
			status := rig.Must(rig.Admin(rig.Database(b, storage).Client(), `{"serverStatus": 1}`))
			for _, kind := range []string{"user_time_us", "system_time_us"} {
				mongod += float64(status.Lookup("extra_info", kind).AsInt64()) / 1e6
			}
		}
		return s.highest("process_cpu_seconds_total"), mongod
	}
	report := func(measure string, seconds float64) {
		share := 100 * seconds / during.Seconds()
		row(measure, fmt.Sprintf("%.1f%% of a core", share), "", "", "below 5%", share < 5)
	}
	time.Sleep(5 * time.Second)
	ownBefore, mongodBefore := used()
	time.Sleep(during)
	own, mongod := used()
	report("All five services, idle with 4,000 tenants", own-ownBefore)
	if storage.MongoDB != "" {
		report("MongoDB itself, meanwhile", mongod-mongodBefore)
	}
}
