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

// others race over owners, songs and an import. Only the invariants are checked for them.
var others = []string{
	"you DELETE /owners/me", "you DELETE /owners/me", `you POST /boats {"name":"$name","type":"t","length":1}`,
	`you POST /boats {"name":"$name","type":"t","length":1,"loads":[$spare]}`,
	`you POST /playlists {"name":"p","description":"d","shuffle":true}`,
	"you PUT /owners/me/boats/$stray", "me PUT /owners/me/boats/$stray",
	"me DELETE /owners/me/boats/$stray", `me PATCH /boats/$stray {"owner":"you"}`,
	"me PUT /playlists/$list/songs/$unsung", "me PUT /playlists/$list/songs/$sung",
	"me DELETE /playlists/$list/songs/$sung", "me DELETE /songs/$unsung",
	"me POST /manifests?replaces=$import " + correctedFile, "me POST /manifests?replaces=$import " + correctedFile,
	"me POST /manifests?replaces=$import " + firstFile + "\nlate,9", "me DELETE /manifests/$import",
	`me POST /boats/$new/loads {"loads":[$changed]}`, `me POST /boats/$new/loads {"loads":[$removed]}`,
	"me POST /boats/$new/unload",
}

// TestRandomSchedules runs the seeds from 1 up. To repeat one, set MARINA_SCHEDULES
// to at least N and pass -run 'Random/seed=N$'.
func TestRandomSchedules(t *testing.T) {
	schedules, operations, unknowns := 150, 0, 0
	if given := os.Getenv("MARINA_SCHEDULES"); given != "" {
		schedules = rig.Must(strconv.Atoi(given))
	}
	var seeds []uint64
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
	c.do(`me POST /boats {"name":"barge","type":"t","length":1}`, "").Want(201)
	c.do(`me PUT /boats/$new/capacity {"weight":10}`, "").Want(200)
	c.importFile("new")
	boats, loads := []string{c.ids["a"], c.ids["b"], me.NewBoat()}, []string{c.ids["x"], c.ids["y"], c.ids["free"]}
	me.Put("/boats/"+boats[0]+"/capacity", `{"weight":2}`).Want(200)
	me.Put("/boats/"+boats[1]+"/capacity", `{"weight":2}`).Want(200)
	send := func(op operation) rig.Response {
		boat, load := boats[op.boat], loads[op.load]
		two, weight := `"loads":[`+load+`,`+loads[(op.load+1)%3]+`]`, fmt.Sprintf(`{"weight":%d}`, op.amount)
		switch op.kind {
		case "board":
			return me.Post("/boats/"+boat+"/loads", "{"+two+"}")
		case "transship":
			return me.Post("/boats/"+boat+"/loads", "{"+two+`,"from":`+boats[(op.boat+op.amount)%3]+"}")
		case "unload two":
			return me.Post("/boats/"+boat+"/unload", "{"+two+"}")
		case "unload":
			return me.Post("/boats/"+boat+"/unload", "")
		case "deliver all":
			return me.Post("/boats/"+boat+"/unload", `{"deliver":true}`)
		case "deliver":
			return me.Put("/loads/"+load+"/delivery", "")
		case "reopen":
			return me.Delete("/loads/" + load + "/delivery")
		case "resize":
			return me.Patch("/loads/"+load, weight)
		case "limit":
			return me.Put("/boats/"+boat+"/capacity", weight)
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
		return me.Post("/boats", rig.BoatBody(two))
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
				op := operation{kinds[dice.IntN(len(kinds))], dice.IntN(3), dice.IntN(3), 1 + dice.IntN(3)}
				call := clock.Add(1)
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
	if !s.hasOneFileWhole() {
		c.Errorf("the import is partly replaced:\n%s", s)
	}
	for i := range 3 {
		boat, afloat := s["boats"][store.ParseID(boats[i])]
		load, exists := s["loads"][store.ParseID(loads[i])]
		final.sunk[i], final.limit[i] = !afloat, boat.Limit.Thousandths/1000
		final.at[i], final.weight[i] = slices.Index(boats, load.Carrier.String()), load.Weight
		switch {
		case !exists:
			final.at[i] = deleted
		case load.Delivered:
			final.at[i] = delivered
		case load.Carrier != 0 && final.at[i] == ashore:
			final.at[i] = onNewBoat
		}
	}
	read := porcupine.Operation{Input: "read", Call: clock.Add(1), Output: final, Return: clock.Add(1)}
	return append(slices.Concat(logs...), read)
}

// hasOneFileWhole reports whether the loads of an import that is still in force are the rows of one of the files.
func (s state) hasOneFileWhole() bool {
	for _, i := range s["manifests"] {
		var items []string
		for _, load := range s["loads"] {
			if load.Batch == i.Batch {
				items = append(items, load.Item)
			}
		}
		slices.Sort(items)
		files := []string{"changed kept removed resized same", "added changed resized same",
			"changed kept late removed resized same"}
		if i.ReplacedBy == 0 && !slices.Contains(files, strings.Join(items, " ")) {
			return false
		}
	}
	return true
}
