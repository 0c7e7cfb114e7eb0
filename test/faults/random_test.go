package faults_test

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/cryptotest"
	"testing/synctest"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// harbour is the sequential model: three boats and three loads.
type harbour struct {
	sunk [3]bool
	// at is a boat's number, or one of the places below.
	at [3]int
}

const (
	ashore = -1 - iota
	deleted
	onNewBoat
)

type operation struct {
	kind       string
	boat, load int
}

// apply returns the next state and the status that the operation must get.
func (h harbour) apply(op operation) (harbour, int) {
	at, second := &h.at[op.load], &h.at[(op.load+1)%3]
	switch noBoat, noLoad := h.sunk[op.boat], *at == deleted; op.kind {
	case "assign":
		if noBoat || noLoad {
			return h, 404
		} else if *at != ashore && *at != op.boat {
			return h, 403
		}
		*at = op.boat
	case "unassign":
		if *at != op.boat {
			return h, 404
		}
		*at = ashore
	case "move":
		if noBoat || noLoad {
			return h, 404
		}
		*at = op.boat
	case "delete load":
		if noLoad {
			return h, 404
		}
		*at = deleted
	case "delete boat":
		if noBoat {
			return h, 404
		}
		h.sunk[op.boat] = true
		for i := range h.at {
			if h.at[i] == op.boat {
				h.at[i] = ashore
			}
		}
	case "launch":
		if *at != ashore || *second != ashore {
			return h, 400 // either refusal
		}
		*at, *second = onNewBoat, onNewBoat
	}
	return h, 200
}

var model = porcupine.Model{
	Init: func() any { return harbour{at: [3]int{0, ashore, ashore}} },
	Step: func(state, input, output any) (bool, any) {
		op, isOperation := input.(operation)
		if !isOperation {
			return state == output, state // the final reading
		}
		next, want := state.(harbour).apply(op)
		got := output.(int)
		return got == 0 || got == want || (got/100 == want/100 && want%100 == 0), next
	},
}

var kinds = strings.Split(strings.Repeat("assign,assign,assign,unassign,unassign,move,", 3)+"delete load,delete boat,launch", ",")

// others race over owners and songs. Only the invariants are checked for them.
var others = []string{
	"you DELETE /owners/me", "you DELETE /owners/me", `you POST /boats {"name":"$name","type":"t","length":1}`,
	`you POST /boats {"name":"$name","type":"t","length":1,"loads":[$spare]}`,
	`you POST /playlists {"name":"p","description":"d","shuffle":true}`,
	"you PUT /owners/me/boats/$stray", "me PUT /owners/me/boats/$stray",
	"me DELETE /owners/me/boats/$stray", `me PATCH /boats/$stray {"owner":"you"}`,
	"me PUT /playlists/$list/songs/$unsung", "me PUT /playlists/$list/songs/$sung",
	"me DELETE /playlists/$list/songs/$sung", "me DELETE /songs/$unsung",
}

// TestRandomSchedules runs the seeds from 1 up. To repeat one, set MARINA_SCHEDULES
// to at least N and pass -run 'Random/seed=N$'.
func TestRandomSchedules(t *testing.T) {
	schedules, operations, unknowns := 150, 0, 0
	if given := os.Getenv("MARINA_SCHEDULES"); given != "" {
		schedules = rig.Must(strconv.Atoi(given))
	}
	// In this one a load is moved and deleted between two copies of a call.
	seeds := []uint64{9322}
	for seed := range uint64(schedules) {
		seeds = append(seeds, seed+1)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			cryptotest.SetGlobalRandom(t, seed)
			var history []porcupine.Operation
			synctest.Test(t, func(t *testing.T) { history = newCast(t).schedule(seed) })
			var lines []string
			for _, op := range history {
				lines = append(lines, fmt.Sprintf("%d-%d %v: %v", op.Call, op.Return, op.Input, op.Output))
				if operations++; op.Output == 0 {
					unknowns++
				}
			}
			if !porcupine.CheckOperations(model, history) {
				t.Errorf("the history is not linearizable:\n%s", strings.Join(lines, "\n"))
			}
		})
	}
	t.Logf("%d operations, %d with no answer", operations, unknowns)
}

// chance makes each decision from the seed and the message alone, so that it
// does not depend on which goroutine runs first.
func chance(seed uint64, percent int) rule {
	return func(_ context.Context, from *replica, point string) (fault, time.Duration) {
		hash := fnv.New64a()
		rig.Must(fmt.Fprint(hash, from.entry.Name, from.number, point, time.Now().UnixNano()))
		dice := rand.New(rand.NewPCG(seed, hash.Sum64()))
		delay := time.Duration(dice.Int64N(int64(3 * time.Millisecond)))
		if dice.IntN(100) < percent {
			return faults[dice.IntN(len(faults))], delay
		} else if dice.IntN(100) < percent {
			return none, 300 * delay // long enough for others to lose patience
		}
		return none, delay
	}
}

func (c *cast) schedule(seed uint64) (history []porcupine.Operation) {
	me := c.people["me"]
	c.do("me DELETE /boats/$a/loads/$y", "").Want(204)
	boats, loads := []string{c.ids["a"], c.ids["b"], me.NewBoat()}, []string{c.ids["x"], c.ids["y"], c.ids["free"]}
	send := func(op operation) rig.Response {
		boat, load := boats[op.boat], loads[op.load]
		switch op.kind {
		case "assign":
			return me.Put(rig.Aboard(boat, load), "")
		case "unassign":
			return me.Delete(rig.Aboard(boat, load))
		case "move":
			return c.people["2020"].Patch("/loads/"+load, `{"current_boat":"`+boat+`"}`)
		case "delete load":
			return me.Delete("/loads/" + load)
		case "delete boat":
			return me.Delete("/boats/" + boat)
		}
		return me.Post("/boats", rig.BoatBody(`"loads":[`+load+`,`+loads[(op.load+1)%3]+`]`))
	}

	percent := []int{0, 1, 3, 6}[seed%4]
	c.follow(chance(seed, percent))
	var clock atomic.Int64
	var clients sync.WaitGroup
	logs := make([][]porcupine.Operation, 6)
	for client := range logs {
		dice := rand.New(rand.NewPCG(seed, uint64(client)))
		clients.Go(func() {
			// Each unknown outcome doubles the checker's work, so a client gives up after two.
			for n, unanswered := 0, 0; n < 8 && unanswered < 2; n++ {
				time.Sleep(time.Duration(dice.Int64N(int64(20 * time.Millisecond))))
				if dice.IntN(5) == 0 {
					c.release()
				}
				if client >= 4 {
					step := strings.ReplaceAll(others[dice.IntN(len(others))], "$name", rig.Name())
					if r := c.send(step, ""); r.Status == 500 || (percent == 0 && unknown(r)) {
						c.Error(r)
					}
					continue
				}
				op, call := operation{kinds[dice.IntN(len(kinds))], dice.IntN(3), dice.IntN(3)}, clock.Add(1)
				r := send(op)
				logged := porcupine.Operation{ClientId: client, Input: op, Call: call, Output: r.Status, Return: clock.Add(1)}
				if unknown(r) {
					unanswered++
					// It may take effect at any later time. After the final reading, that is never.
					if logged.Output, logged.Return = 0, math.MaxInt64; percent == 0 {
						c.Errorf("with no faults, %s", r)
					}
				}
				logs[client] = append(logs[client], logged)
			}
		})
	}
	clients.Wait()
	c.follow(chance(seed, 0))
	c.release()

	s, final := c.settle(), harbour{}
	for i := range 3 {
		_, afloat := s["boats"][store.ParseID(boats[i])]
		load, exists := s["loads"][store.ParseID(loads[i])]
		switch final.sunk[i], final.at[i] = !afloat, slices.Index(boats, load.Carrier.String()); {
		case !exists:
			final.at[i] = deleted
		case load.Carrier != 0 && final.at[i] == ashore:
			final.at[i] = onNewBoat
		}
	}
	read := porcupine.Operation{Input: "read", Call: clock.Add(1), Output: final, Return: clock.Add(1)}
	return append(slices.Concat(logs...), read)
}
