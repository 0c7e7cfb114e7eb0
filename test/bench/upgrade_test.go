package bench_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// BenchmarkUpgrade finishes a store that the release before has filled, while one client gets a load every 2 ms.
func BenchmarkUpgrade(b *testing.B) {
	onBoth(b, func(b *testing.B, empty emptyStore) {
		storage := empty()
		ids := stockWith(b, rig.Releases[len(rig.Releases)-1].Folder(b)+"/marina", storage, 1_000_000)
		c := rig.NewCluster(b, storage, 1, rig.Services())
		loads := signedIn(c.Client, c.Token("captain", 2*time.Hour))
		loads.Address = c.Replicas["loads"][0].Public
		getDuring := func(work func()) result {
			done := make(chan struct{})
			go func() {
				defer close(done)
				work()
			}()
			conn := dial(loads)
			defer conn.Close()
			for times, tick := []time.Duration{}, time.Tick(2*time.Millisecond); ; {
				select {
				case <-tick:
					times = append(times, conn.time("GET /loads/"+ids[rand.IntN(len(ids))].String()))
				case <-done:
					return summarize(times)
				}
			}
		}
		rest := func() { time.Sleep(20 * time.Second) }
		getDuring(rest) // It fills the caches, and outlasts the counting at a start.
		usual := getDuring(rest)
		var err error
		began := time.Now()
		during := getDuring(func() {
			_, err = rig.Output("", rig.Tool("marina"), append([]string{"upgrade", "--finish"}, rig.Flags(storage)...)...)
		})
		rig.Check(err)
		ratio := during.p99.Seconds() / usual.p99.Seconds()
		row(fmt.Sprint("Get a load while 1,000,000 are finished, which took ", time.Since(began).Round(time.Second)),
			during.String(), "before: "+usual.String(), fmt.Sprintf("%.2f", ratio), "99th percentile at most 2", ratio <= 2)
		rig.WantRun(b, storage, "upgrade", 0, "left to migrate: 0 of 1000000")
	})
}
