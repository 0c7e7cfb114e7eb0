package events_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestWithTheEventsServiceStoppedEveryWriteSucceeds(t *testing.T) {
	t.Parallel()
	outage := rig.Sized(3*time.Second, time.Minute)
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		c := rig.NewCluster(t, storage, 1, rig.Services(), "MARINA_LOG_LEVEL=warn")
		c.Unchecked = true
		traffic, verify := rig.StartTraffic(c.Client, 6, rig.Sized(10*time.Millisecond, 0)), rig.NewReader(c.Client).Poll()
		traffic.AwaitFlow(t)
		events, metrics := c.Replicas["events"][0], rig.NewClient(t, "http://"+c.Replicas["loads"][0].Admin)
		events.Kill()
		// One load is moved as often as it can be, so its outbox is the fullest.
		me, moves := c.As("me"), 0
		load := me.NewLoad()
		move := rig.Aboard(me.NewBoat(), load)
		for until := time.Now().Add(outage); time.Now().Before(until); moves += 2 {
			me.Put(move, "").Want(204)
			me.Delete(move).Want(204)
		}
		me.Delete("/loads/" + load).Want(204)
		const underASecond = `marina_outbox_oldest_age_seconds{component="loads"} 0`
		rig.Equal(t, "the backlog is measured", hasText(metrics, "/metrics", underASecond) != nil, true)

		events.Start(t)
		back := time.Now()
		rig.Eventually(t, 5*time.Minute, func() error { return hasText(metrics, "/metrics", underASecond) })
		caughtUp := time.Since(back)
		if err := traffic.Verify(); err != nil {
			t.Error(err)
		}
		rig.Equal(t, "requests that failed", traffic.Failed.Load(), 0)
		t.Logf("stopped for %s: %d requests and %d moves of one load; under traffic it caught up in %.1f s; %d events",
			outage, traffic.Requests.Load(), moves, caughtUp.Seconds(), verify())
	})
}

func export(t *testing.T, storage rig.Storage) (lines []string) {
	file := rig.File(t, "")
	rig.WantRun(t, storage, "export "+file, 0)
	return strings.Split(strings.TrimSpace(string(rig.Must(os.ReadFile(file)))), "\n")
}

func TestAnExportKeepsTheLogTheOutboxesAndTheWebhooks(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		c := rig.NewCluster(t, storage, 1, rig.Services())
		admin, receiver := c.AsRole("me", "admin"), rig.NewReceiver(t)
		hook, _ := subscribe(admin, receiver, `,"paused":true`)
		load, deleted := admin.NewLoad(), admin.NewLoad()
		reader := rig.NewReader(c.Client)
		reader.Await(2)
		events := c.Replicas["events"][0]
		events.Kill()
		admin.Delete("/boats/" + admin.NewBoat(`"loads":[`+load+`]`)).Want(204)
		admin.Delete("/loads/" + deleted).Want(204)
		admin.Get("/loads/" + deleted).Want(404)
		rig.WantRun(t, storage, "check", 0)
		early := export(t, storage)

		events.Start(t)
		events.Ready(t)
		reader.Await(7)
		admin.Patch("/loads/"+load, `{"volume":9}`).Want(200)
		reader.Await(8)
		// Under traffic, an export can have a document from before its events were logged, and the log from afterwards.
		isLog := func(line string) bool { return strings.HasPrefix(line, `{"kind":"events"`) }
		late := slices.DeleteFunc(export(t, storage), func(line string) bool { return !isLog(line) })
		mixed := append(slices.DeleteFunc(slices.Clone(early[:len(early)-1]), isLog), late...)
		mixed = append(mixed, fmt.Sprintf(`{"records":%d}`, len(mixed)-1))

		for count, lines := range map[int][]string{7: early, 8: mixed} {
			restored, file := rig.SQLite(t), rig.File(t, strings.Join(lines, "\n"))
			rig.WantRun(t, restored, "import "+file, 0)
			rig.WantRun(t, restored, "import "+file, 0, "imported 0 records")
			admin := rig.Start(t, rig.Dev(restored)).AsRole("me", "admin")
			moved := rig.NewReceiver(t)
			admin.Patch(hook, `{"paused":false,"url":"`+moved.URL+`"}`).Want(200)
			last := admin.NewLoad()
			var sent []rig.Event
			for _, d := range moved.Await(count + 1) {
				sent = append(sent, d.Event)
			}
			rig.Equal(t, "the events", sent[:count], reader.Events[:count])
			rig.Equal(t, "the next", sent[count].Data.Load, last)
			rig.Equal(t, "after an earlier cursor", len(walk(admin, "/events?after="+reader.Events[1].ID, "id")), count-1)
		}
	})
}

func TestCheckFindsAGapInTheLog(t *testing.T) {
	t.Parallel()
	const batch = `{"events":[{"key":1,"type":"load.created","time":1,"load":1}]}`
	storage := rig.SQLite(t)
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive("events 1 "+batch, "events 3 "+batch)), 0)
	rig.WantRun(t, storage, "check", 1, "events 3: it does not follow the event 1")
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive("events 2 "+batch)), 0)
	rig.WantRun(t, storage, "check", 0)
	for record, problem := range map[string]string{
		`events 4 {}`: "a batch needs", `webhooks 1 {"url":"x"}`: "a webhook needs",
		"events 4 " + strings.Replace(batch, `"load":1`, `"load":1,"new":"1,"`, 1): "an event needs",
	} {
		rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(record)), 1, problem)
	}
}

func TestAWebhookGoesOnFromTheNearestEventIfItsPlaceIsLost(t *testing.T) {
	t.Parallel()
	storage, inGap, ahead := rig.SQLite(t), rig.NewReceiver(t), rig.NewReceiver(t)
	batch := func(n int) string {
		return fmt.Sprintf(`events %d {"events":[{"key":1,"type":"load.created","time":1767225600000000,"load":%[1]d}]}`, n)
	}
	hook := func(n int, r *rig.Receiver, known int) string {
		return fmt.Sprintf(`webhooks %d {"url":%q,"secret":"whsec_AAAA","sent":{"batch":%[1]d,"count":1},"known":%[3]d}`,
			n, r.URL, known)
	}
	// The services are running, and one load has an event that follows the log.
	anyone := rig.Start(t, rig.Dev(storage))
	waiting := rig.LoadRecord(5, `,"outbox":[{"key":1,"type":"load.created","time":1767225600000009}]`)
	records := []string{hook(2, inGap, 4), hook(9, ahead, 9), waiting}
	for id := 100; id < 5000; id++ {
		records = append(records, rig.LoadRecord(id, ""))
	}
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(append(records, batch(1), batch(3), batch(4))...)), 0)
	last := anyone.NewLoad()
	rig.Equal(t, "after a gap", loadsOf(inGap.Await(4)), []string{"3", "4", "5", last})
	rig.Equal(t, "from past the end", loadsOf(ahead.Await(2)), []string{"5", last})
}
