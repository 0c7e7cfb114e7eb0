package faults_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/test/rig"
)

// A step is "WHO METHOD PATH [BODY]". WHO is me, you, or 2020 for me under that profile.
// Each saga has the steps that follow it on the same documents.
var sagas = map[string][]string{
	"assign": {
		"me PUT /boats/$a/loads/$free", "me DELETE /boats/$a/loads/$free",
		"me PUT /boats/$b/loads/$free", "me DELETE /boats/$b/loads/$free",
	},
	"unassign": {"me DELETE /boats/$a/loads/$x", "me PUT /boats/$a/loads/$x"},
	"move": {
		`2020 PATCH /loads/$x {"current_boat":"$b","weight":9}`, `2020 PATCH /loads/$x {"current_boat":"$a","weight":8}`,
	},
	"refused move": {`2020 PATCH /loads/$x {"current_boat":"7","weight":9}`, "me DELETE /boats/$a/loads/$x"},
	"resize": {
		`me PATCH /loads/$x {"weight":8}`, `me PATCH /loads/$x {"weight":2}`, `me PATCH /loads/$y {"weight":8}`,
	},
	"refused resize":        {`me PATCH /loads/$x {"weight":10}`, `me PATCH /loads/$x {"weight":9}`},
	"refused move for room": {`2020 PATCH /loads/$x {"current_boat":"$b","weight":11}`, "me DELETE /boats/$a/loads/$x"},
	"set a limit":           {`me PUT /boats/$a/capacity {"weight":2}`, `me PUT /boats/$a/capacity {"weight":3}`},
	"board": {
		`me POST /boats/$a/loads {"loads":[$free,$spare,$x]}`, `me PATCH /loads/$free {"weight":7}`,
		"me POST /boats/$a/unload", `me POST /boats/$b/loads {"loads":[$free,$spare]}`,
	},
	"transship": {
		`me POST /boats/$b/loads {"loads":[$x,$y],"from":$a}`, `me POST /boats/$a/loads {"loads":[$x,$y],"from":$b}`,
	},
	"refused transship": {`me POST /boats/$full/loads {"loads":[$x,$y],"from":$a}`, "me DELETE /boats/$a/loads/$x"},
	"replace an import": {
		"me POST /manifests?replaces=$import " + correctedFile, `me PATCH /loads/$resized {"weight":1}`,
		"me DELETE /loads/$changed", `me POST /loads/delete {"loads":[$added]}`,
	},
	"undo an import": {"me DELETE /manifests/$import", "me POST /manifests " + firstFile},
	"unload":         {`me POST /boats/$a/unload {"loads":[$x,$y]}`, `me POST /boats/$a/loads {"loads":[$x,$y]}`},
	"deliver all": {
		`me POST /boats/$a/unload {"deliver":true}`, "me DELETE /loads/$x/delivery", "me PUT /boats/$a/loads/$x",
	},
	"arrive": {
		`me POST /boats/$a/voyage/arrival {"port":"p","deliver":true}`, "me DELETE /loads/$x/delivery",
		"me PUT /boats/$a/loads/$x", `me POST /boats/$a/voyage/arrival {"port":"q"}`, "me DELETE /boats/$a/voyage",
	},
	"deliver":       {"me PUT /loads/$x/delivery", "me DELETE /loads/$x/delivery", "me PUT /boats/$a/loads/$x"},
	"delete a load": {"me DELETE /loads/$x", "me PUT /boats/$a/loads/$free"},
	"delete a boat": {"me DELETE /boats/$a", "me PUT /boats/$b/loads/$x"},
	"create":        {`me POST /boats {"name":"new","type":"t","length":1}`, "me DELETE /boats/$new"},
	"create with loads": {
		`me POST /boats {"name":"new","type":"t","length":1,"loads":[$free,$spare]}`,
		"me DELETE /boats/$new", "me PUT /boats/$a/loads/$free",
	},
	"create anew":       {`gone POST /boats {"name":"new","type":"t","length":1,"loads":[$free]}`, "gone DELETE /boats/$new"},
	"claim":             {"me PUT /owners/me/boats/$stray", "me DELETE /owners/me/boats/$stray"},
	"release":           {"me DELETE /owners/me/boats/$a", "me PUT /owners/me/boats/$a"},
	"transfer":          {`me PATCH /boats/$a {"owner":"you","length":9}`, `you PATCH /boats/$a {"owner":"me"}`},
	"delete an owner":   {"me DELETE /owners/$me", `me POST /boats {"name":"a","type":"t","length":1,"loads":[$x]}`},
	"add a song":        {"me PUT /playlists/$list/songs/$unsung", "me DELETE /playlists/$list/songs/$unsung"},
	"remove a song":     {"me DELETE /playlists/$list/songs/$sung", "me PUT /playlists/$list/songs/$sung"},
	"delete a song":     {"me DELETE /songs/$sung", "me PUT /playlists/$list/songs/$unsung"},
	"create a playlist": {`gone POST /playlists {"name":"new","description":"d","shuffle":true}`, "gone DELETE /playlists/$new"},
}

// The loads "resized" and "kept" are aboard.
const (
	firstFile     = "Item,Weight\nsame,1\nchanged,2\nresized,3\nkept,4\nremoved,5"
	correctedFile = "Item,Weight\nsame,1\nchanged,7\nresized,6\nadded,8"
)

// cast is the people and things that every run begins with.
type cast struct {
	*world
	people map[string]rig.Client
	ids    map[string]string
}

func newCast(t *testing.T) *cast {
	c := &cast{world: newWorld(t, newMemory()), ids: map[string]string{}}
	db := c.db.(*memory)
	checkCapacity := func(table string) {
		if table != "boats" && table != "loads" {
			return
		}
		for _, problem := range db.state("boats", "loads").overloaded() {
			t.Error(problem)
		}
	}
	db.mu.Lock()
	db.afterWrite = checkCapacity
	db.mu.Unlock()
	// Off the beat of recovery, so that a saga's messages are the same in every run.
	time.Sleep(time.Millisecond)
	me := c.anyone.As("me")
	c.people = map[string]rig.Client{
		"me": me, "you": c.anyone.As("you"), "gone": c.anyone.As("gone"), "2020": me.Host("marina-2020"),
	}
	// Every replica gets to know everyone, so it also remembers the one who is then deleted.
	for _, person := range c.people {
		for _, path := range strings.Fields(strings.Repeat("/boats /loads /songs /users ", 2)) {
			person.Host("unified").Get(path).Want(200)
		}
	}
	create := func(path, body string, names ...string) {
		for _, name := range names {
			c.ids[name] = me.Post(path, fmt.Sprintf(body, name)).Want(201).ID()
		}
	}
	create("/boats", `{"name":%q,"type":"t","length":1}`, "a", "b", "stray")
	create("/loads", `{"item":%q,"weight":1,"origin":"o"}`, "x", "y", "free", "spare")
	create("/songs", `{"name":%q,"artist":"a","length":1}`, "sung", "unsung")
	create("/playlists", `{"name":%q,"description":"d","shuffle":true}`, "list")
	for _, boat := range []string{"a", "b"} {
		me.Put("/boats/"+c.ids[boat]+"/capacity", `{"weight":10}`).Want(200)
	}
	c.ids["me"] = me.Get("/owners/me").ID()
	for _, step := range []string{
		"me PUT /boats/$a/loads/$x", "me PUT /boats/$a/loads/$y", "me DELETE /owners/me/boats/$stray",
		"me PUT /playlists/$list/songs/$sung", "gone DELETE /owners/me",
	} {
		c.do(step, "").Want(204)
	}
	return c
}

// castFor adds what only some sagas need, since each run begins anew.
func castFor(t *testing.T, step string) *cast {
	c := newCast(t)
	if strings.Contains(step, "$full") {
		c.ids["full"] = c.people["me"].Post("/boats", `{"name":"full","type":"t","length":1}`).Want(201).ID()
		c.do(`me PUT /boats/$full/capacity {"weight":1}`, "").Want(200)
	}
	if strings.Contains(step, "/voyage") {
		c.carryOn([]string{
			`me PUT /boats/$a/voyage {"calls":[{"port":"p"},{"port":"q"},{"port":"p"}]}`,
			`me PATCH /loads {"loads":[$x,$spare],"set":{"destination":"p"}}`, "me PUT /boats/$a/loads/$spare",
		})
	}
	if strings.Contains(step, "$import") {
		c.importFile("b")
	}
	return c
}

func (c *cast) importFile(boat string) {
	c.ids["import"] = c.do("me POST /manifests "+firstFile, "").Want(200).ID()
	c.do(`me POST /boats/$`+boat+`/loads {"loads":[$resized,$kept]}`, "").Want(204)
}

// idOf also knows a load by its item.
func (c *cast) idOf(name string) string {
	if id, named := c.ids[name]; named {
		return id
	}
	for id, load := range c.state()["loads"] {
		if load.Item == name {
			return id.String()
		}
	}
	return ""
}

func (c *cast) send(step, request string) rig.Response {
	parts := append(strings.SplitN(os.Expand(step, c.idOf), " ", 4), "")
	return c.people[parts[0]].With("X-Request-Id", request).With("Idempotency-Key", request).Do(parts[1], parts[2], parts[3])
}

// do is send that names what it creates $new.
func (c *cast) do(step, request string) rig.Response {
	r := c.send(step, request)
	if r.Status == 201 {
		c.ids["new"] = r.ID()
	}
	return r
}

// strike runs the saga with a fault at its nth message, and returns the messages.
func (c *cast) strike(step string, n int, f fault) (answer rig.Response, points []string) {
	c.follow(func(ctx context.Context, _ *replica, point string) (fault, time.Duration) {
		if scope.From(ctx).Request == "saga" {
			if points = append(points, point); len(points) == n {
				return f, 0
			}
		}
		return none, 0
	})
	answer = c.do(step, "saga")
	c.follow(nil)
	return answer, points
}

func unknown(r rig.Response) bool { return r.Status == 0 || r.Status == 503 }

// outcome is what a saga does with no fault.
type outcome struct {
	status, events      int
	points              []string
	undone, done, later string
}

func TestEveryFaultAtEveryPointOfEverySaga(t *testing.T) {
	runs, points := 0, 0
	for name, steps := range sagas {
		var clean outcome
		synctest.Test(t, func(t *testing.T) {
			c := castFor(t, steps[0])
			clean.undone = c.state().String()
			answer, points := c.strike(steps[0], 0, none)
			clean.status, clean.points, clean.done = answer.Status, points, c.settle().String()
			clean.later = c.carryOn(steps[1:])
			refused := strings.HasPrefix(name, "refused")
			clean.events = len(c.feed.Events)
			if refused != (clean.done == clean.undone) || refused != (clean.status >= 400) {
				t.Fatalf("%s: %s\n%s", name, answer, clean.done)
			}
		})
		points += len(clean.points)
		for i, point := range clean.points {
			for j, f := range faults {
				if strings.HasPrefix(point, "read") && f != requestCut && f != crashBefore {
					continue // A read has no effect to lose, repeat or delay.
				}
				sequels := []sequel{waits, repeatsAtOnce}
				if f == late || f == lateCopy {
					sequels = append(sequels, overtakes)
				}
				// The short form has each fault at each point too, and takes the sequels in turn.
				for _, then := range rig.Sized([]sequel{sequels[(i+j)%len(sequels)]}, sequels) {
					runs++
					t.Run(fmt.Sprintf("%s/%d %s/%s/%s", name, i+1, point, f, then), func(t *testing.T) {
						synctest.Test(t, func(t *testing.T) { castFor(t, steps[0]).suffer(steps, i+1, f, then, clean) })
					})
				}
			}
		}
	}
	t.Logf("%d sagas, %d points, %d runs", len(sagas), points, runs)
}

// sequel is what the client does after the fault.
type sequel string

const (
	// A late message arrives once the saga has been finished or undone.
	waits sequel = "waits"
	// The repeat meets whatever was left, before recovery does.
	repeatsAtOnce sequel = "repeats at once"
	// A late message arrives only after the steps that follow.
	overtakes sequel = "overtakes"
)

// suffer runs one saga with one fault.
func (c *cast) suffer(steps []string, n int, f fault, then sequel, clean outcome) {
	answer, points := c.strike(steps[0], n, f)
	rig.Equal(c, "the messages up to the fault", points[:n], clean.points[:n])
	if !unknown(answer) {
		answer.Want(clean.status)
	}
	for tries := 0; then == repeatsAtOnce && unknown(answer) && tries < 3; tries++ {
		answer = c.do(steps[0], "saga")
	}
	// A repeat that is refused because the first was done must show it whole too.
	if !unknown(answer) {
		rig.Equal(c, "the state at the answer", c.state(), clean.done)
	}
	whole := func() {
		if got := c.settle().String(); got != clean.done && (got != clean.undone || !unknown(answer)) {
			c.Fatalf("%s\nand left\n%s\nwhich is neither done nor undone", answer, got)
		}
		if clean.status >= 400 {
			rig.Equal(c, "events after a refusal", len(c.feed.Events), clean.events)
		}
	}
	whole()
	if then != overtakes {
		c.release()
		whole()
	}
	if unknown(answer) {
		if again := c.do(steps[0], "saga"); unknown(again) {
			c.Fatalf("the repeat: %s", again)
		}
		rig.Equal(c, "the state after the repeat", c.state(), clean.done)
	}
	rig.Equal(c, "the state after the next steps", c.carryOn(steps[1:]), clean.later)
	c.release()
	rig.Equal(c, "the state after the late message", c.settle(), clean.later)
}

func (c *cast) carryOn(steps []string) string {
	for _, step := range steps {
		if r := c.do(step, ""); r.Status >= 300 || unknown(r) {
			c.Fatal(r)
		}
	}
	return c.state().String()
}
