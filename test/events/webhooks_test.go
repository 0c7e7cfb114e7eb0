package events_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func answering(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }
}

func hanging(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() }

func subscribe(admin rig.Client, r *rig.Receiver, more string) (path, secret string) {
	admin.T.Helper()
	created := admin.Post("/webhooks", `{"url":"`+r.URL+`/hook?key=in-the-url"`+more+`}`).Want(201)
	return "/webhooks/" + created.ID(), created.WantHeader("Cache-Control", "no-store").Text("secret")
}

func hasText(c rig.Client, path, text string) error {
	if r := c.Get(path); !strings.Contains(string(r.Body), text) {
		return fmt.Errorf("%s\n want %s", r, text)
	}
	return nil
}

func awaitText(c rig.Client, path, text string) {
	c.T.Helper()
	rig.Eventually(c.T, time.Minute, func() error { return hasText(c, path, text) })
}

func loadsOf(deliveries []rig.Delivery) (ids []string) {
	for _, d := range deliveries {
		ids = append(ids, d.Event.Data.Load.String())
	}
	return ids
}

// verified counts the deliveries that the specification's library for Python accepts.
func verified(t *testing.T, secret string, deliveries []rig.Delivery) string {
	t.Helper()
	cmd := exec.Command(rig.NeedPython(t, "standardwebhooks"), "-c", `
import json, sys
from standardwebhooks import Webhook, WebhookVerificationError
accepted = 0
for d in json.load(sys.stdin):
    try:
        event = Webhook(sys.argv[1]).verify(d["Body"], {name: values[0] for name, values in d["Header"].items()})
        accepted += event["id"] == d["Header"]["Webhook-Id"][0]
    except WebhookVerificationError:
        pass
print(accepted, end="")`, secret)
	for i := range deliveries {
		deliveries[i].Event = rig.Event{}
	}
	cmd.Stdin = strings.NewReader(string(rig.Must(json.Marshal(deliveries))))
	out, _ := cmd.CombinedOutput() // The output says what has failed.
	return string(out)
}

func TestAReceiverThatFailsHangsAndRecoversGetsEveryEventInOrder(t *testing.T) {
	t.Parallel()
	storage := rig.WithTenants(t, rig.MongoDB(t), "tenants: [{id: a, hosts: [a]}, {id: b, hosts: [b]}]")
	c := rig.NewCluster(t, storage, 2, rig.Services(), "MARINA_WEBHOOK_ALLOW=127.0.0.1", "MARINA_LOG_LEVEL=debug")
	admin, otherTenant := c.Host("a").AsRole("me", "admin"), c.Host("b").AsRole("me", "admin")
	troubled, beside, elsewhere := rig.NewReceiver(t), rig.NewReceiver(t), rig.NewReceiver(t)
	admin.NewLoad() // before its time
	hook, secret := subscribe(admin, troubled, "")
	subscribe(admin, beside, "")
	subscribe(otherTenant, elsewhere, "")
	loads := rig.Many(5, admin.NewLoad)
	troubled.Await(5)

	troubled.Refuse(answering(500))
	loads = append(loads, rig.Many(5, admin.NewLoad)...)
	awaitText(admin, hook, `"behind":5,"last_failure":{`)
	admin.Get(hook).WantText("the answer was 500")
	troubled.Refuse(hanging)
	tried := len(troubled.Attempts()) + 1
	troubled.AwaitAttempts(tried)
	loads = append(loads, rig.Many(5, admin.NewLoad)...)
	rig.Equal(t, "another tenant's", []string{otherTenant.NewLoad()}, loadsOf(elsewhere.Await(1)))
	rig.Equal(t, "another webhook's", loadsOf(beside.Await(15)), loads)
	rig.Equal(t, "attempts while those were served, and one hung", len(troubled.Attempts()), tried)
	admin.Get(hook).WantText("the answer was 500")
	troubled.Refuse(nil)
	rig.Equal(t, "what it has taken", loadsOf(troubled.Await(15)), loads)
	awaitText(admin, hook, `"behind":0`)
	admin.Get(hook).WantText("there was no answer within 15s")

	rotated := admin.Patch(hook, `{"rotate_secret":true}`).Want(200).Text("secret")
	admin.NewLoad()
	troubled.Await(16)
	shown := string(admin.Get(hook).Body) + string(admin.Get("/webhooks").Body) +
		string(admin.Patch(hook, `{"paused":false}`).Body)
	logs := c.Replicas["events"][0].Output() + c.Replicas["events"][1].Output()
	for _, text := range []string{secret[6:], rotated[6:]} {
		rig.Equal(t, "a secret is shown or logged", strings.Contains(shown+logs, text), false)
	}
	rig.Equal(t, "failures and the URL in the log",
		[]bool{strings.Contains(logs, "a webhook has failed"), strings.Contains(logs, "in-the-url")}, "[true false]")
	rig.Equal(t, "verified with the first secret", verified(t, secret, troubled.Await(16)), 16)
	rig.Equal(t, "verified with the new one", verified(t, rotated, troubled.Await(16)), 1)
}

func TestAnotherReplicaGoesOnWhereAKilledOneStopped(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	first, anyone := rig.SpawnDev(t, storage)
	admin, receiver := anyone.AsRole("me", "admin"), rig.NewReceiver(t)
	subscribe(admin, receiver, "")
	loads := rig.Many(3, admin.NewLoad)
	receiver.Await(3)
	receiver.Refuse(hanging)
	loads = append(loads, rig.Many(3, admin.NewLoad)...)
	receiver.AwaitAttempts(4)
	first.Kill()
	receiver.Refuse(nil)
	rig.SpawnDev(t, storage)
	rig.Equal(t, "what it has taken", loadsOf(receiver.Await(6)), loads)
}

func TestManagingAWebhook(t *testing.T) {
	t.Parallel()
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		admin, receiver, moved := anyone.AsRole("me", "admin"), rig.NewReceiver(t), rig.NewReceiver(t)
		keyed := admin.With("Idempotency-Key", "k")
		hook, _ := subscribe(keyed, receiver, `,"types":["load.deleted"]`)
		keyed.Post("/webhooks", `{"url":"`+receiver.URL+`/hook?key=in-the-url","types":["load.deleted"]}`).Want(201).
			WantJSON(`{"id":$id,"url":"<string>","types":["load.deleted"],"header_names":[],"paused":false,
				"behind":0,"last_failure":null,"created_at":"<string>","self":"$base%s"}`, hook)
		deleted := func() string {
			load := admin.NewLoad()
			admin.Delete("/loads/" + load).Want(204)
			return load
		}
		loads := []string{deleted()}
		rig.Equal(t, "its type", receiver.Await(1)[0].Event.Type, "load.deleted")

		receiver.Refuse(func(w http.ResponseWriter, req *http.Request) {
			http.Redirect(w, req, moved.URL, http.StatusTemporaryRedirect)
		})
		loads = append(loads, deleted())
		awaitText(admin, hook, "307, and redirects are not followed")
		receiver.Refuse(answering(410))
		awaitText(admin, hook, `"paused":true`)
		loads = append(loads, deleted())
		rig.Equal(t, "requests that followed the redirect", len(moved.Attempts()), 0)

		admin.Patch(hook, `{"url":"`+moved.URL+`","paused":false}`).Want(200)
		rig.Equal(t, "nothing is skipped", loadsOf(moved.Await(2)), loads[1:])
		admin.NewLoad()
		rig.NewReader(anyone).Await(7)
		awaitText(admin, hook, `"behind":0`)
		rig.Equal(t, "all types", len(admin.Patch(hook, `{"types":null}`).Texts("types")), 13)
		admin.Delete(hook).Want(204)
		admin.Get(hook).WantCode(404, "webhook_not_found")
	})
}

func TestABadWebhookIsRefusedByName(t *testing.T) {
	admin := rig.Start(t, rig.Dev(rig.SQLite(t))).AsRole("me", "admin")
	receiver := rig.NewReceiver(t)
	hook, _ := subscribe(admin, receiver, "")
	before := admin.Get("/webhooks").Body
	for _, member := range []string{
		`"url":""`, `"url":null`, `"url":7`, `"url":"localhost/hook"`, `"url":"ftp://localhost"`, `"url":"http://"`,
		`"url":"http://localhost/a b"`, `"url":"http://me:secret@localhost"`, `"url":"http://localhost:65536"`,
		`"url":"http://localhost/` + strings.Repeat("a", 2000) + `"`,
		`"types":["load.sunk"]`, `"types":"load.created"`, `"types":[null]`, `"type":["load.created"]`,
		`"secret":"mine"`, `"paused":1`,
	} {
		name := strings.SplitAfter(member, ":")[0]
		admin.Patch(hook, "{"+member+"}").Want(400).WantText(name)
		if name != `"url":` {
			member += `,"url":"` + receiver.URL + `"`
		}
		admin.Post("/webhooks", "{"+member+"}").Want(400).WantText(name)
	}
	rig.Equal(t, "the webhooks", admin.Get("/webhooks").Body, before)
	for range 19 {
		subscribe(admin, receiver, "")
	}
	admin.Post("/webhooks", `{"url":"`+receiver.URL+`"}`).WantCode(403, "quota_exceeded")
}

func TestLoopbackIsRefusedUnlessItIsAllowed(t *testing.T) {
	t.Parallel()
	c := rig.NewCluster(t, rig.SQLite(t), 1, rig.Services())
	admin, receiver := c.AsRole("me", "admin"), rig.NewReceiver(t)
	byNumber, _ := subscribe(admin, receiver, "")
	byName := admin.Post("/webhooks", `{"url":"`+strings.Replace(receiver.URL, "127.0.0.1", "localhost", 1)+`"}`).Text("self")
	admin.NewLoad()
	awaitText(admin, byNumber, "its address is not public")
	awaitText(admin, byName, "its address is not public")
	rig.Equal(t, "requests", len(receiver.Attempts()), 0)
}

func TestASuspendedTenantsWebhooksAreHeldAndNotLost(t *testing.T) {
	t.Parallel()
	anyone := rig.Start(t, rig.Dev(rig.WithOperator(t, rig.SQLite(t))))
	operator, receiver := anyone.Operator(), rig.NewReceiver(t)
	operator.Put("/tenants/north", "{}").Want(201)
	admin := anyone.Dock("north").AsRole("me", "admin")
	admin.Post("/webhooks", `{"url":"`+receiver.URL+`"}`).Want(201)
	// The suspension comes while the first attempt is under way, which fails.
	receiver.Refuse(func(w http.ResponseWriter, _ *http.Request) {
		operator.Patch("/tenants/north", `{"suspended":true}`)
		receiver.Refuse(nil)
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	admin.NewLoad()
	receiver.AwaitAttempts(1)
	time.Sleep(4 * time.Second)
	rig.Equal(t, "attempts while it is suspended", len(receiver.Attempts()), 1)
	operator.Patch("/tenants/north", `{"suspended":false}`).Want(200)
	rig.Equal(t, "the event", receiver.Await(1)[0].Event.Type, "load.created")
}
