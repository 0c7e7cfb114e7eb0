package shards_test

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

// large is past the size of list that a request counts.
const large = 20_100

// docks is one Marina on the cluster. Its tenants whose ids begin with north end on
// the shard "one", and those that begin with south on "two".
type docks struct {
	cluster *rig.Shards
	storage rig.Storage
	marina  *rig.Command
	anyone  rig.Client
}

func newDocks(t *testing.T, cluster *rig.Shards) *docks {
	tenants := "tenants:"
	for _, side := range []string{"north", "south"} {
		for _, use := range []string{"", "-large", "-one", "-two"} {
			tenants += fmt.Sprintf("\n- {id: %s, hosts: [%[1]s]}", side+use)
		}
	}
	d := &docks{cluster: cluster, storage: rig.WithTenants(t, cluster.Database(t), tenants)}
	rig.Fill(t, d.storage, "north-large", 1, large)
	rig.Fill(t, d.storage, "south-large", 1, large)
	d.marina, d.anyone = rig.SpawnDev(t, d.storage)
	return d
}

func (d *docks) at(t *testing.T, tenant string) rig.Client {
	return d.anyone.In(t).Host(tenant)
}

func (d *docks) wantSettled(t *testing.T, tenant string) {
	t.Helper()
	rig.Eventually(t, time.Minute, func() error { return rig.Settled(t, d.storage, "--tenant", tenant) })
}

// awaitLogged waits until the creation of a new load is in the log.
func awaitLogged(anyone rig.Client) {
	reader, load := rig.NewReader(anyone), anyone.NewLoad()
	rig.Eventually(anyone.T, 30*time.Second, func() error {
		err := reader.Read()
		if !slices.ContainsFunc(reader.Events, func(e rig.Event) bool { return e.Data.Load.String() == load }) {
			return errors.Join(err, errors.New("the load's event is not in the log"))
		}
		return nil
	})
}

func (d *docks) shardAndMove(t *testing.T) {
	south := d.at(t, "south")
	traffic, verifyFeed := rig.StartTraffic(south, 3, 20*time.Millisecond), rig.NewReader(south).Poll()
	rig.NewReader(south).Await(1)

	rig.WantRun(t, d.storage, "shard", 0, "boats: sharded by {tenant}\n", "events: sharded by {tenant, _id}\n",
		"issuers: sharded by", "on one: north-large, south, south-large\n")
	rig.WantRun(t, d.storage, "shard --tenant south --through southz --to two", 0,
		"events: moved to two\n", "on one: north-large\n", "on two: south, south-large\n")
	rig.WantRun(t, d.storage, "shard --tenant south-one", 0, "south-one has no data yet\n", "on two: south-one\n")

	traffic.AwaitFlow(t)
	rig.Equal(t, "what was acknowledged", traffic.Verify(), nil)
	rig.Equal(t, "requests that failed", traffic.Failed.Load(), 0)
	verifyFeed()
	d.wantSettled(t, "south")
	t.Log(traffic.Requests.Load(), "requests, the slowest in", traffic.Slowest())
}

// shortenTimeout is for outages. A move holds writes up for as long as the machine is busy, so it has had a long one.
func (d *docks) shortenTimeout(t *testing.T) {
	d.marina.Terminate()
	d.marina.Exit(t, time.Minute)
	d.storage.Timeout = 8 * time.Second
	d.marina, d.anyone = rig.SpawnDev(t, d.storage)
}

// ofNoTenant matches the background commands that look for work, or read the store's format. No request waits for them.
var ofNoTenant = regexp.MustCompile(`"allowPartialResults"|"\$hint": "below_format_|"find": "upgrades"`)

// profile wants each shard to run commands that name its own tenants, and none that names only others.
func (d *docks) profile(t *testing.T) {
	name := rig.Must(url.Parse(d.storage.MongoDB)).Path[1:]
	for _, shard := range d.cluster.ByName {
		db := shard.Direct.Database(name)
		rig.Check(db.RunCommand(t.Context(), rig.BSON(`{"create": "system.profile", "capped": true, "size": 67108864}`)).Err())
		rig.Check(db.RunCommand(t.Context(), rig.BSON(`{"profile": 2}`)).Err())
	}
	for _, tenant := range []string{"north", "south"} {
		rig.UseEverything(d.at(t, tenant), "profiled")
		d.at(t, tenant+"-large").Get("/loads").Want(200)
	}
	for shard, own := range map[string]string{"one": "north", "two": "south"} {
		db := d.cluster.ByName[shard].Direct.Database(name)
		rig.Check(db.RunCommand(t.Context(), rig.BSON(`{"profile": 0}`)).Err())
		var operations []struct {
			Namespace string `bson:"ns"`
			Op        string
			Command   bson.Raw
		}
		ours := rig.BSON(`{"appName": "marina", "command.listIndexes": {"$exists": false}}`)
		rig.Check(rig.Must(db.Collection("system.profile").Find(t.Context(), ours)).All(t.Context(), &operations))
		reached := map[string]int{}
		for _, o := range operations {
			command := o.Command.String()
			switch {
			case ofNoTenant.MatchString(command):
			case strings.Contains(command, `"tenant": "`+own), strings.Contains(command, `"tenant": {"$in": ["`+own):
				reached[strings.TrimPrefix(o.Namespace, name+".")]++
			case o.Op == "insert":
				// The profiler leaves out the documents. Where they went is shown by the reads.
			default:
				t.Errorf("the shard %s ran a command that is not for %s: %.300s", shard, own, command)
			}
		}
		for _, collection := range strings.Fields(
			"boats boats_departures events issuers loads manifests manifests_steps owners playlists songs webhooks") {
			rig.Equal(t, own+"'s requests reach "+collection, reached[collection] > 0, true)
		}
		t.Log(shard, reached)
	}
}

// outage kills a shard under traffic on both sides.
func (d *docks) outage(t *testing.T, shard, down, up string) {
	waiting := rig.StartTraffic(d.at(t, down+"-"+shard), 2, 20*time.Millisecond)
	served := rig.StartTraffic(d.at(t, up+"-"+shard), 2, 20*time.Millisecond)
	waiting.WantRetryAfter()
	waiting.AwaitFlow(t)
	d.cluster.ByName[shard].Kill()

	// These would take the whole of the driver's usual pool of connections.
	var crowd sync.WaitGroup
	for range 150 {
		crowd.Go(func() { d.at(t, down).Get("/loads?q=" + rig.Name()).Want(503) })
	}
	replica := rig.NewCluster(t, d.storage, 1, rig.Services())
	rig.UseEverything(d.at(t, up), rig.Name())
	awaitLogged(d.at(t, up))
	if shard == "one" {
		// It has the record of the store's format, which the new replica has never read.
		replica.Host(up).Get("/loads?sort=delivery_date").WantCode(503, "unavailable")
		rig.UseWithAnyFormat(replica.Host(up), rig.Name())
	} else {
		rig.UseEverything(replica.Host(up), rig.Name())
	}
	awaitLogged(replica.Host(up))
	d.wantLargeTotalsFollow(t, d.at(t, up+"-large"), replica.Host(up+"-large"))
	crowd.Wait()
	served.AwaitFlow(t)
	rig.Equal(t, "requests that failed on the other shard", served.Failed.Load(), 0)

	d.cluster.Start(shard)
	waiting.AwaitFlow(t)
	rig.Equal(t, "requests failed on the stopped shard", waiting.Failed.Load() > 0, true)
	rig.Equal(t, "what was acknowledged there", waiting.Verify(), nil)
	rig.Equal(t, "and on the other", served.Verify(), nil)
	replica.Host(down).As("me").Get("/loads?q=rope").Want(200)
	rig.Eventually(t, 30*time.Second, func() error {
		if r := replica.Host(up).Get("/loads?sort=delivery_date"); r.Status != 200 {
			return errors.New(r.String())
		}
		return nil
	})
	d.wantSettled(t, down+"-"+shard)
	d.wantSettled(t, up+"-"+shard)
}

func (d *docks) wantLargeTotalsFollow(t *testing.T, writer, reader rig.Client) {
	t.Helper()
	writer.NewLoad()
	rig.Eventually(t, 10*time.Second, func() error {
		if got := reader.Get("/loads").Want(200).Text("total"); got != fmt.Sprint(large+1) {
			return fmt.Errorf("the total is %s, want %d", got, large+1)
		}
		return nil
	})
}
