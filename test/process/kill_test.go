package process_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestKillsAndCutsLoseNothing(t *testing.T) {
	kills := rig.Sized(6, 120)
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		storage.Timeout = usual
		c := rig.NewCluster(t, storage, 2, rig.Services(), "MARINA_LOG_LEVEL=warn")
		traffic, dice, cuts := rig.StartTraffic(c.Client, 6, 0), rand.New(rand.NewPCG(1, 2)), 0
		verifyFeed := rig.NewReader(c.Client).Poll()
		links := []*rig.Link{c.Internal["events"], c.Internal["boats"], c.Internal["loads"], c.Internal["owners"]}
		if c.Store != nil {
			links = append(links, c.Store, c.Store)
		}
		victims := append(rig.Services(), "boats", "loads", "boats", "loads", "events")
		// flow waits for a few answers, so that a fault meets requests under way.
		flow := func() {
			since, until := traffic.Answered(), time.Now().Add(5*time.Second)
			for traffic.Answered() < since+10 && time.Now().Before(until) {
				time.Sleep(time.Duration(dice.IntN(20)) * time.Millisecond)
			}
		}
		for i := range kills {
			flow()
			victim := c.Replicas[victims[dice.IntN(len(victims))]][dice.IntN(2)]
			victim.Kill()
			victim.Start(t)
			victim.Ready(t)
			if i%2 == 1 {
				flow()
				link := links[len(links)-1-cuts%len(links)]
				link.Set(rig.Down)
				time.Sleep(time.Duration(dice.IntN(300)) * time.Millisecond)
				link.Set(rig.Up)
				cuts++
			}
		}
		calm := time.Now()
		traffic.Stop()
		rig.Eventually(t, 10*time.Second-rig.Sized(0, time.Since(calm)), func() error { return rig.Settled(t, storage) })
		t.Logf("%d kills and %d cuts; %d of %d requests had to be repeated; settled %.1f s after the last fault",
			kills, cuts, traffic.Failed.Load(), traffic.Requests.Load(), time.Since(calm).Seconds())
		if err := traffic.Verify(); err != nil {
			t.Error(err)
		}
		t.Logf("%d events rebuild the boats and loads", verifyFeed())
	})
}
