package events_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestAReceiverGetsTheAdminsHeadersAndNobodyElseDoes(t *testing.T) {
	t.Parallel()
	storage, receiver, other := rig.SQLite(t), rig.NewReceiver(t), rig.NewReceiver(t)
	logs, anyone := rig.SpawnDev(t, storage, "MARINA_LOG_LEVEL=debug")
	admin := anyone.AsRole("chief", "admin")
	path, _ := subscribe(admin, receiver, `,"headers":{"Authorization":"Basic hush","x-api-key":"hush"}`)
	admin.Patch(path, `{"url":"`+receiver.URL+`/moved"}`).Want(200).WantText(`"header_names":["Authorization","x-api-key"]`)
	admin.NewLoad()
	sent := receiver.Await(1)[0].Header
	rig.Equal(t, "the headers", []string{sent.Get("Authorization"), sent.Get("X-Api-Key")}, "[Basic hush hush]")

	shown := string(admin.Get(path).Body) + string(admin.Get("/webhooks").Body)
	for _, headers := range []string{
		`{"Webhook-Signature":"hush"}`, `{"HOST":"hush"}`, `{"content-length":"1"}`, `{"Transfer-Encoding":"hush"}`,
		`{"A":"hush\r\nB: c"}`, `{"A: hush":""}`, `{"A":""}`, `{"A":"hush","a":"hush"}`, `{"A":1}`, `"A: hush"`,
		`{"A":"1","B":"1","C":"1","D":"1","E":"1","F":"1"}`,
	} {
		shown += string(admin.Patch(path, `{"headers":`+headers+`}`).Want(400).WantText(`"headers":`).Body)
	}
	rig.Equal(t, "a value is shown or logged", strings.Contains(shown+logs.Output(), "hush"), false)

	export, restored := rig.WantRun(t, storage, "export", 0, `"x-api-key":"hush"`), rig.SQLite(t)
	export = export[:strings.LastIndex(export, "}")+1]
	rig.WantRun(t, restored, "import "+rig.File(t, strings.Replace(export, "x-api-key", "Host", 1)), 1, "cannot have Host")
	rig.WantRun(t, restored, "import "+rig.File(t, export), 0)

	admin.Patch(path, `{"url":"`+other.URL+`"}`).Want(400).WantText("must be given again")
	admin.Patch(path, `{"url":"`+other.URL+`","headers":{}}`).Want(200).WantText(`"header_names":[]`)
	admin.NewLoad()
	rig.Equal(t, "at another server", other.Await(1)[0].Header.Get("Authorization"), "")
}

func TestAReceiverIsLeftAloneUntilTheDateThatItNames(t *testing.T) {
	t.Parallel()
	admin, receiver := rig.Start(t, rig.Dev(rig.SQLite(t))).AsRole("chief", "admin"), rig.NewReceiver(t)
	until := time.Now().Add(8 * time.Second).Truncate(time.Second)
	receiver.Refuse(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", until.UTC().Format(http.TimeFormat))
		w.WriteHeader(http.StatusTooManyRequests)
	})
	subscribe(admin, receiver, "")
	admin.NewLoad()
	receiver.AwaitAttempts(2)
	rig.Equal(t, "the second came too early", time.Now().Before(until), false)
}

func TestEachOfALoadsEventsHasItsReference(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		anyone, receiver := rig.Start(t, rig.Dev(storage)), rig.NewReceiver(t)
		admin := anyone.AsRole("chief", "admin")
		boat := admin.NewBoat(`"public":true`)
		subscribe(admin, receiver, "")
		load := admin.Post("/loads", `{"item":"Tea","weight":1,"origin":"Oslo","reference":"PO-7"}`).Want(201).ID()
		admin.Put(rig.Aboard(boat, load), "").Want(204)
		admin.Put("/loads/"+load+"/delivery", "").Want(204)
		admin.Delete("/loads/" + load).Want(204)
		for _, d := range receiver.Await(4) {
			rig.Equal(t, d.Body, strings.Contains(d.Body, fmt.Sprintf(`"load":%s,"reference":"PO-7"`, load)), true)
		}
		admin.Get("/boats/" + boat + "/history").WantText("PO-7")
		public := anyone.Get("/boats/" + boat + "/history").WantText("load.delivered")
		rig.Equal(t, "a deleted load's is shown with no token", strings.Contains(string(public.Body), "PO-7"), false)
	})
}
