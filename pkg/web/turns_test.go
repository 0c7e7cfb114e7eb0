package web

import (
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestATenantWaitsOneTurnBehindTwoCrowds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var shared turns
		var all sync.WaitGroup
		began := make(chan string, 11)
		for _, tenant := range strings.Split("aaaaabbbbbc", "") {
			all.Go(func() {
				_ = shared.take(t.Context(), tenant, func() error {
					began <- tenant
					time.Sleep(time.Second)
					return nil
				})
			})
			time.Sleep(time.Millisecond)
		}
		if len(began) != turnsAtOnce {
			t.Errorf("%d are in progress", len(began))
		}
		all.Wait()
		if first := <-began + <-began + <-began; first != "abc" || len(began) != 8 {
			t.Errorf("the first turns went to %s, and %d followed", first, len(began))
		}
	})
}
