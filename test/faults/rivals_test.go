package faults_test

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// atEveryPoint runs a test with no fault, and then with each fault at each of the points that it returns.
func atEveryPoint(t *testing.T, run func(t *testing.T, n int, f fault) (points []string)) (points []string) {
	synctest.Test(t, func(t *testing.T) { points = run(t, 0, none) })
	for i, point := range points {
		for _, f := range faults {
			t.Run(fmt.Sprintf("%d %s/%s", i+1, point, f), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) { run(t, i+1, f) })
			})
		}
	}
	return points
}

// The boat has room for 8 more. The saga wants 5 of that, and so does a rival who comes before recovery does.
func TestEveryFaultWhileARivalWantsTheRoom(t *testing.T) {
	for _, step := range []string{
		"me PUT /boats/$a/loads/$free", `me POST /boats/$a/loads {"loads":[$free]}`,
		`me PATCH /loads/$x {"weight":6}`, `2020 PATCH /loads/$free {"current_boat":"$a"}`,
	} {
		atEveryPoint(t, func(t *testing.T, n int, f fault) []string {
			c := newCast(t)
			c.carryOn([]string{`me PATCH /loads/$free {"weight":5}`, `me PATCH /loads/$spare {"weight":5}`})
			_, points := c.strike(step, n, f)
			rival := c.do("me PUT /boats/$a/loads/$spare", "rival")
			c.release()
			boat := c.settle()["boats"][store.ParseID(c.ids["a"])]
			rig.Equal(t, fmt.Sprint("exactly one has the room, after ", step, " and ", rival), boat.counted(), 7000)
			return points
		})
	}
}

// A boarding is undone only if one of its loads has changed since it was read, which a fault alone does not bring about.
func TestEveryFaultInUndoingABoarding(t *testing.T) {
	const boarding = `me POST /boats/$a/loads {"loads":[$free,$spare]}`
	// run has another boat take one load just before the move, and then strikes the nth message.
	run := func(t *testing.T, n int, f fault) (points []string) {
		c := newCast(t)
		c.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
			if scope.From(ctx).Request != "saga" || (points == nil && point != "call loads move") {
				return none, 0
			}
			points = append(points, point)
			delay := time.Duration(0)
			if len(points) == 1 {
				delay = 100 * time.Millisecond
			}
			if len(points) == n {
				return f, delay
			}
			return none, delay
		})
		var rival sync.WaitGroup
		rival.Go(func() {
			time.Sleep(50 * time.Millisecond)
			c.send("me PUT /boats/$b/loads/$spare", "rival").Want(204)
		})
		answer := c.send(boarding, "saga")
		rival.Wait()
		c.follow(nil)
		if !unknown(answer) {
			answer.WantCode(403, "load_taken").WantText(c.ids["spare"])
		}
		carrier := func() store.ID { return c.settle()["loads"][store.ParseID(c.ids["free"])].Carrier }
		rig.Equal(t, "the carrier of the load that had moved", carrier(), 0)
		// All the room is free again, and a late message does not take the load off.
		c.do(`me PATCH /loads/$free {"weight":8}`, "").Want(200)
		c.do("me PUT /boats/$a/loads/$free", "").Want(204)
		c.release()
		rig.Equal(t, "its carrier after the late message", carrier(), c.ids["a"])
		return points
	}
	rig.Equal(t, "it is undone", slices.Contains(atEveryPoint(t, run), "call loads return"), true)
}

func TestALoadThatIsReroutedDuringAnArrivalIsDeliveredOnlyIfItsEditSaysSo(t *testing.T) {
	const arrive = `me POST /boats/$a/voyage/arrival {"port":"p","deliver":true}`
	seen := map[string]bool{}
	for n, isPastTheEnd := 1, false; !isPastTheEnd; n++ {
		synctest.Test(t, func(t *testing.T) {
			c := castFor(t, arrive)
			messages, status := 0, ""
			c.follow(func(ctx context.Context, _ *replica, _ string) (fault, time.Duration) {
				if scope.From(ctx).Request == "saga" {
					if messages++; messages == n {
						return none, time.Second
					}
				}
				return none, 0
			})
			var edit sync.WaitGroup
			edit.Go(func() {
				time.Sleep(100 * time.Millisecond)
				status = c.send(`me PATCH /loads/$x {"destination":"q"}`, "").Want(200).Text("status")
			})
			c.do(arrive, "saga").Want(200)
			edit.Wait()
			c.settle()
			rig.Equal(t, fmt.Sprint("held at message ", n), c.do("me GET /loads/$x", "").Text("status"), status)
			rig.Equal(t, "the other load", c.do("me GET /loads/$spare", "").Text("status"), "delivered")
			seen[status], isPastTheEnd = true, messages < n
		})
	}
	rig.Equal(t, "what the edits were told", seen, "map[aboard:true delivered:true]")
}
