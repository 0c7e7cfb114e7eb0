package bench_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// highest returns the highest value of a metric, or zero if the server has none.
func (s server) highest(metric string) (value float64) {
	for _, match := range regexp.MustCompile(`\n`+metric+`\S* (\S+)`).FindAllSubmatch(s.Get("/metrics").Body, -1) {
		value = max(value, rig.Must(strconv.ParseFloat(string(match[1]), 64)))
	}
	return value
}

// backlog returns the age of the oldest event that is not in the log.
func (s server) backlog() time.Duration {
	return time.Duration(s.highest("marina_outbox_oldest_age_seconds") * float64(time.Second))
}

// awaitLog waits until the events of a turn have been logged, which would otherwise be done in the next contender's time.
func (s server) awaitLog() {
	for until := time.Now().Add(time.Minute); s.backlog() > 0 && time.Now().Before(until); {
		time.Sleep(50 * time.Millisecond)
	}
}

// sustain runs a workload for long enough that the logging of its events counts, and returns the backlog of each half.
func sustain(c contender) (r result, backlogs [2]time.Duration) {
	const turn = 10 * time.Second
	var watching sync.WaitGroup
	watching.Go(func() {
		for began := time.Now(); time.Since(began) < turn; {
			half := time.Since(began) / (turn / 2)
			backlogs[min(half, 1)] = max(backlogs[min(half, 1)], c.backlog())
			time.Sleep(500 * time.Millisecond)
		}
	})
	r = press(c.server, c.workload, turn)
	watching.Wait()
	c.endTurn()
	return r, backlogs
}

// delays returns the times from an answer until its event is in the feed.
func delays(s server, n int) result {
	viewer := s.AsRole("reader", "viewer")
	var times []time.Duration
	for range n {
		time.Sleep(rand.N(time.Second))
		history := "/loads/" + s.NewLoad() + "/history"
		answered := time.Now()
		for viewer.Get(history).Text("events", "id") == "" && time.Since(answered) < time.Minute {
			time.Sleep(10 * time.Millisecond)
		}
		times = append(times, time.Since(answered))
	}
	return summarize(times)
}

func BenchmarkHistory(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		on, off := marina(b, empty()), withoutHistory(b, empty())
		measure := func(name string, of func(server) contender) {
			with, without := of(on), of(off)
			if with.afterTurn != nil {
				sustain(with)
				sustain(without)
			}
			var withs, withouts []result
			var worst [2]time.Duration
			for range 3 {
				r, backlogs := sustain(with)
				withs = append(withs, r)
				worst = [2]time.Duration{max(worst[0], backlogs[0]), max(worst[1], backlogs[1])}
				r, _ = sustain(without)
				withouts = append(withouts, r)
			}
			rateRow(name+", with history", "without", middle(withs), middle(withouts), 0.7)
			row("Its oldest unlogged event, in the second half of a turn", ms(worst[1]), "first half: "+ms(worst[0]), "",
				"at most 2 s", worst[1] <= 2*time.Second)
		}
		measure("Create a boat", func(s server) contender { return creates(s, "/boats") })
		measure("Create a load", func(s server) contender { return repeats(s, "POST /loads "+rig.LoadBody) })
		measure("Assign and unassign", moves)
		delay := delays(on, 20)
		row("From an answer to its event, on a quiet tenant", fmt.Sprint(delay), "", "",
			"at most 2 s", delay.slowest <= 2*time.Second)
	})
}
