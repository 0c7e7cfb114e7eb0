// Package elections_test runs the real program on a replica set of three, and takes its primary away.
package elections_test

import (
	"errors"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// A fault takes the primary away, and returns the function that mends it.
type fault struct {
	name   string
	strike func(rs *replicaSet, primary *member) (mend func())
}

var faults = []fault{
	{"stepped down", stepDown}, {"killed", kill}, {"frozen", freeze}, {"cut off", cutOff}, {"rolled back", rollBack},
}

func stepDown(_ *replicaSet, primary *member) func() {
	rig.Must(rig.Admin(primary.direct, `{"replSetStepDown": 11}`))
	return func() {}
}

func kill(rs *replicaSet, primary *member) func() {
	primary.Kill()
	return func() { primary.Start(rs) }
}

func freeze(_ *replicaSet, primary *member) func() {
	primary.Signal(syscall.SIGSTOP)
	return func() { primary.Signal(syscall.SIGCONT) }
}

// cutOff leaves the primary to its clients, and hides it from the other members.
func cutOff(rs *replicaSet, primary *member) func() {
	rs.cutOff.Store(primary)
	return func() { rs.cutOff.Store(nil) }
}

// rollBack kills the primary when it alone has the latest writes.
func rollBack(rs *replicaSet, primary *member) func() {
	rollbacks := func() (int64, error) {
		reply, err := rig.Admin(primary.direct, `{"replSetGetRBID": 1}`)
		count, _ := reply.Lookup("rbid").AsInt64OK()
		return count, err
	}
	before := rig.Must(rollbacks())
	failPoint("stopReplProducer", "alwaysOn", rs.others(primary)...)
	time.Sleep(1500 * time.Millisecond)
	primary.Kill()
	failPoint("stopReplProducer", "off", rs.others(primary)...)
	return func() {
		primary.Start(rs)
		rig.Eventually(rs, 2*time.Minute, func() error {
			now, err := rollbacks() // A member that begins to roll back closes its connections.
			if err != nil || now == before || !primary.is("secondary") {
				return errors.Join(errors.New("the former primary has not rolled back"), err)
			}
			return nil
		})
	}
}

// writer creates loads one after another, and keeps those that were acknowledged.
type writer struct {
	rig.Client
	created []string
	stop    func()
}

func startWriter(c rig.Client) *writer {
	w, stopping, stopped := &writer{Client: c}, make(chan bool, 1), make(chan bool)
	go func() {
		defer close(stopped)
		for until := time.Now().Add(time.Hour); len(stopping) == 0 && c.T.Context().Err() == nil && time.Now().Before(until); {
			if r := c.Post("/loads", rig.LoadBody); r.Status == 201 {
				w.created = append(w.created, r.ID())
			}
			time.Sleep(20 * time.Millisecond)
		}
	}()
	w.stop = func() { stopping <- true; <-stopped }
	return w
}

func (w *writer) lost() (n int) {
	w.stop()
	for _, id := range w.created {
		if w.Get("/loads/"+id).Status != 200 {
			n++
		}
	}
	return n
}

// pause is that of each client between two requests.
var pause = rig.Sized(30*time.Millisecond, 0)

// promised is longer in the short form, which shares the machine with other tests.
var promised = rig.Sized(time.Minute, 10*time.Second)

const tenants = "tenants: [{id: mixed, hosts: [marina.test]}, {id: writer, hosts: [writer]}]"

func TestLosingThePrimaryLosesNothing(t *testing.T) {
	t.Parallel()
	// The long form has MongoDB's own election timeout.
	rounds, electionTimeout := rig.Sized(1, 3), rig.Sized(3*time.Second, 10*time.Second)
	rs := newReplicaSet(t, electionTimeout)
	storage := rig.WithTenants(t, rs.storage(), tenants)
	c := rig.NewCluster(t, storage, 2, rig.Services(), "MARINA_LOG_LEVEL=warn")
	traffic, writer := rig.StartTraffic(c.Client, 6, pause), startWriter(c.Host("writer"))
	traffic.WantRetryAfter()
	verifyFeed := rig.NewReader(c.Client).Poll()

	for range rounds {
		for _, f := range faults {
			primary := rs.awaitHealth()
			traffic.AwaitFlow(t)
			struck := time.Now()
			mend := f.strike(rs, primary)
			successor := rs.awaitPrimary(rs.others(primary))
			elected := time.Since(struck)
			rig.Eventually(t, 3*time.Minute, func() error {
				// On a busy machine, writes may never be that quick.
				return successor.write(t.Context(), 2, max(400*time.Millisecond, time.Since(struck)-40*time.Second))
			})
			back := time.Since(struck)
			traffic.AwaitFlow(t)
			served := time.Since(struck)
			t.Logf("%s: after %.1f s there was a new primary, after %.1f s it took writes, "+
				"and after %.1f s every client was served",
				f.name, elected.Seconds(), back.Seconds(), served.Seconds())
			rig.Equal(t, "served in the promised time after MongoDB was back", served-back < promised, true)
			mend()
		}
	}
	rs.awaitHealth()
	if err := traffic.Verify(); err != nil {
		t.Error(err)
	}
	t.Logf("%d events rebuild the boats and loads", verifyFeed())
	rig.Equal(t, "acknowledged loads that are lost", writer.lost(), 0)
	rig.Eventually(t, promised, func() error { return rig.Settled(t, storage, "--tenant=mixed") })
	t.Logf("%d of %d requests got a 503; the slowest answer took %.1f s; %d more loads were acknowledged and kept",
		traffic.Failed.Load(), traffic.Requests.Load(), traffic.Slowest().Seconds(), len(writer.created))
}

func TestAReaderOfTheFeedMissesNothingThroughKillsAndAnElection(t *testing.T) {
	t.Parallel()
	rs := newReplicaSet(t, 3*time.Second)
	c := rig.NewCluster(t, rs.storage(), 2, rig.Services(), "MARINA_LOG_LEVEL=warn")
	traffic, verifyFeed := rig.StartTraffic(c.Client, 6, pause), rig.NewReader(c.Client).Poll()
	killEach := func(replica int) {
		for _, name := range []string{"events", "loads", "boats"} {
			traffic.AwaitFlow(t)
			time.Sleep(300 * time.Millisecond) // so that it is collecting
			c.Replicas[name][replica].Kill()
			c.Start(t, replica, name)
		}
	}
	killEach(0)
	primary := rs.awaitHealth()
	mend := rollBack(rs, primary)
	rs.awaitPrimary(rs.others(primary))
	killEach(1)
	mend()
	if err := traffic.Verify(); err != nil {
		t.Error(err)
	}
	t.Logf("%d events rebuild the boats and loads", verifyFeed())
}

// mutant builds the program with one text replaced in one file.
func mutant(t *testing.T, path, text, with string) string {
	source := rig.ReadFile(path)
	rig.Equal(t, "times that "+path+" has "+text, strings.Count(source, text), 1)
	changed := rig.File(t, strings.Replace(source, text, with, 1))
	overlay, program := rig.File(t, fmt.Sprintf(`{"Replace": {%q: %q}}`, path, changed)), t.TempDir()+"/marina"
	rig.Must(rig.Output(rig.Root(), "go", "build", "-overlay", overlay, "-o", program, "./cmd/marina"))
	return program
}

// This shows that the test above can fail.
func TestWithoutAMajorityAPrimaryThatRollsBackLosesWrites(t *testing.T) {
	t.Parallel()
	rs := newReplicaSet(t, 3*time.Second)
	program := mutant(t, "pkg/store/mongodb/mongodb.go", "writeconcern.Majority()", "writeconcern.W1()")
	_, anyone := rig.SpawnDevOf(t, program, rs.storage())
	primary := rs.awaitHealth()
	writer := startWriter(anyone)
	mend := rollBack(rs, primary)
	rs.awaitPrimary(rs.others(primary))
	mend()
	rs.awaitHealth()
	lost := writer.lost()
	t.Logf("with w: 1, %d of %d acknowledged loads were lost", lost, len(writer.created))
	rig.Equal(t, "some are lost", lost > 0, true)
}

func TestANewPrimaryShowsWhatTheLastOneAcknowledged(t *testing.T) {
	t.Parallel()
	rs := newReplicaSet(t, 3*time.Second)
	_, anyone := rig.SpawnDev(t, rs.storage())
	primary := rs.awaitHealth()
	others := rs.others(primary)
	// The others get the write, and their majority reads stay behind it, as they
	// do in any election until the new primary has committed a write.
	failPoint("disableSnapshotting", "alwaysOn", others...)
	load := anyone.NewLoad()
	primary.Kill()
	rs.awaitPrimary(others)
	anyone.Get("/loads/" + load).Want(503)

	failPoint("disableSnapshotting", "off", others...)
	rig.Eventually(t, time.Minute, func() error {
		r := anyone.Get("/loads/" + load)
		if r.Status == 503 {
			return errors.New(r.String())
		}
		r.Want(200)
		return nil
	})
}
