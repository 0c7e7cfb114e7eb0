package bench_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

const hostedTenants, activeTenants = 100_000, 1000

func dockID(i int) string { return fmt.Sprint("dock-", i) }

// inParallel calls a function for each number below n.
func inParallel(n int, do func(i int)) {
	rig.Race(connections, func(worker int) rig.Response {
		for i := worker; i < n; i += connections {
			do(i)
		}
		return rig.Response{}
	})
}

// BenchmarkOperator has one process for each service, built as the image is.
func BenchmarkOperator(b *testing.B) {
	onMongoDB(b, func(b *testing.B, empty emptyStore) {
		storage := rig.WithOperator(b, empty())
		c := rig.NewClusterOf(b, []string{asShipped(b)}, storage, rig.OperatorsServices())
		c.Unchecked = true
		operator, began := c.Operator(), time.Now()
		inParallel(hostedTenants, func(i int) { operator.Put("/tenants/"+dockID(i), `{"access":"members"}`).Want(201) })
		fmt.Printf("%d tenants were added at %.0f/s\n", hostedTenants, hostedTenants/time.Since(began).Seconds())
		time.Sleep(2 * time.Second)
		first := signedIn(c.Dock(dockID(0)), c.Dock(dockID(0)).Token("captain", time.Hour))
		first.NewBoat()
		first.NewLoad()
		first.AwaitText("/owners/me", "captain")
		time.Sleep(5 * time.Second)
		copyToTheIdle(b, storage)

		restart(b, c)
		many, boats := activate(c)
		many.Address = "http://" + c.Replicas["boats"][0].Public
		many.Transport = rig.NewClient(b, "").Transport
		one := many
		one.callers, one.Client = many.callers[:1], many.Dock(dockID(0)).Bearer(first.token)
		spread := contender{many, func(c, n int) string { return "GET /boats/" + boats[many.turnOf(c, n)] }}
		r := compare(spread, gets(one, "/boats"))
		rateRow("Get a boat, of each of 1,000 active tenants among 100,000", "one tenant", r[0], r[1], 0.9)
		idleApart(c)
		for _, name := range rig.OperatorsServices() {
			peak := c.Replicas[name][0].PeakMemory()
			row("Peak memory of "+name, fmt.Sprint(peak, " MiB"), "", "", "below 128 MiB", peak < 128)
		}
	})
}

// copyToTheIdle gives each of them all that the first tenant has: a user, a boat, a load and their events.
func copyToTheIdle(b *testing.B, storage rig.Storage) {
	db := rig.Database(b, storage)
	for _, name := range rig.Must(db.ListCollectionNames(b.Context(), struct{}{})) {
		var originals []bson.D
		rig.Check(rig.Must(db.Collection(name).Find(b.Context(), bson.M{"tenant": dockID(0)})).All(b.Context(), &originals))
		for _, original := range originals {
			var copies []bson.D
			for i := activeTenants; i < hostedTenants; i++ {
				copied := slices.Clone(original)
				for j, member := range copied {
					if member.Key == "_id" || member.Key == "tenant" {
						copied[j].Value = strings.Replace(member.Value.(string), dockID(0), dockID(i), 1)
					}
				}
				copies = append(copies, copied)
			}
			rig.Must(db.Collection(name).InsertMany(b.Context(), copies))
		}
	}
}

// restart reports the slowest service's median time until it is ready.
func restart(b *testing.B, c *rig.Cluster) {
	var slowest time.Duration
	for _, name := range rig.OperatorsServices() {
		slowest = max(slowest, median(timesToReady(b, c.Replicas[name][0], 3)))
	}
	row("Start to ready with 100,000 tenants, of the slowest service", ms(slowest), "", "", "at most 1 s", slowest <= time.Second)
}

// activate has each active tenant use every service, and returns their boats.
func activate(c *rig.Cluster) (s server, boats []string) {
	s = server{Client: c.Client, callers: make([]caller, activeTenants)}
	boats = make([]string, activeTenants)
	inParallel(activeTenants, func(i int) {
		anyone := c.Dock(dockID(i))
		user := signedIn(anyone, anyone.RoleToken("captain", "dispatcher"))
		s.callers[i], boats[i] = user.callers[0], user.NewBoat()
		user.NewLoad()
		for _, path := range []string{"/owners", "/songs", "/events"} {
			user.Get(path).Want(200)
		}
	})
	return s, boats
}

func idleApart(c *rig.Cluster) {
	const during = time.Minute
	used := func() (seconds float64) {
		for _, name := range rig.OperatorsServices() {
			seconds += c.Replicas[name][0].CPUTime().Seconds()
		}
		return seconds
	}
	time.Sleep(10 * time.Second)
	before := used()
	time.Sleep(during)
	share := 100 * (used() - before) / during.Seconds()
	row("All six services together, idle", fmt.Sprintf("%.1f%% of a core", share), "", "", "below 3%", share < 3)
}
