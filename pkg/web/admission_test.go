package web

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"
)

func TestWaitersAreAdmittedInOrderAndHoldUpNoOtherTenant(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		places := limits{places: 4}
		var a admission
		outcomes := make(chan string, 9)
		arrive := func(tenant, name string) {
			go func() {
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				outcomes <- fmt.Sprint(name, " ", a.await(ctx, tenant, places))
			}()
			synctest.Wait()
		}
		for _, name := range []string{"1", "2", "3", "4"} {
			arrive("north", name)
		}
		arrive("south", "other")
		a.leave("south", places)
		a.leave("north", places)
		time.Sleep(2 * time.Second)
		for _, want := range []string{"1 true", "2 true", "other true", "3 true", "4 false"} {
			if got := <-outcomes; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
		if a.total != 2 || len(a.waiting) != 0 {
			t.Errorf("%d places are taken and %d wait, want 2 and 0", a.total, len(a.waiting))
		}
	})
}
