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
		slots := limits{slots: 4}
		var a admission
		outcomes := make(chan string, 9)
		arrive := func(tenant, name string) {
			go func() {
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				outcomes <- fmt.Sprint(name, " ", a.await(ctx, tenant, slots))
			}()
			synctest.Wait()
		}
		for _, name := range []string{"1", "2", "3", "4"} {
			arrive("north", name)
		}
		arrive("south", "other")
		a.leave("south", slots)
		a.leave("north", slots)
		time.Sleep(2 * time.Second)
		for _, want := range []string{"1 true", "2 true", "other true", "3 true", "4 false"} {
			if got := <-outcomes; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
		if a.total != 2 || len(a.waiting) != 0 {
			t.Errorf("%d slots are taken and %d wait, want 2 and 0", a.total, len(a.waiting))
		}
	})
}
