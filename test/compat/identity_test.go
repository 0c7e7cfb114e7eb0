package compat_test

import (
	"fmt"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestAKeyCreatesOnceWhicheverVersionGetsIt(t *testing.T) {
	t.Parallel()
	eachReleaseOnEachStore(t, func(t *testing.T, released release, storage rig.Storage) {
		_, oldServer := rig.SpawnDevOf(t, released.program(), storage)
		newServer := unfinished(t, storage)
		servers := []rig.Client{oldServer.As("captain"), newServer.As("captain")}
		const oldVersion, newVersion, rounds = 0, 1, 10
		for _, path := range []string{"/loads", "/boats"} {
			post := func(version int, key, body string) rig.Response {
				return servers[version].With("Idempotency-Key", key).Post(path, body)
			}
			body := func() string {
				return map[string]string{"/loads": rig.LoadBody, "/boats": rig.BoatBody(`"a":{"b":1}`)}[path]
			}
			for round := range rounds {
				key, sent := fmt.Sprint("old first ", round), body()
				id := post(oldVersion, key, sent).Want(201).ID()
				rig.Equal(t, "the repeat", post(newVersion, key, sent).Want(201).ID(), id)
				servers[newVersion].Get(path + "/" + id).Want(200)

				key, sent = fmt.Sprint("new first ", round), body()
				id = post(newVersion, key, sent).Want(201).ID()
				if repeat := post(oldVersion, key, sent); released.readsToday() {
					rig.Equal(t, "the repeat", repeat.Want(201).ID(), id)
				} else {
					repeat.Want(503)
				}

				key, sent = fmt.Sprint("together ", round), body()
				statuses := rig.Race(4, func(i int) rig.Response { return post(i%2, key, sent) })
				rig.Equal(t, "answers that are 201 or 503", statuses[201]+statuses[503], 4)
			}
			rig.Equal(t, "the total of "+path, servers[newVersion].Get(path).Text("total"), 3*rounds)
		}
	})
}

func TestTheIssuerOfTheReleasesOwnersIsRememberedAtTheFirstStart(t *testing.T) {
	t.Parallel()
	eachReleaseOnEachStore(t, func(t *testing.T, released release, storage rig.Storage) {
		oldServer, anyone := rig.SpawnDevOf(t, released.program(), storage)
		boat := "/boats/" + anyone.As("captain").NewBoat()
		oldServer.Kill()
		upgraded, _ := rig.SpawnDev(t, storage)
		upgraded.Kill()

		p := rig.NewProvider(t, "")
		tenants := fmt.Sprintf("tenants: [{id: default, hosts: ['*'], oidc: {issuer: %q, audiences: [api]}}]", p.Issuer)
		_, anyone = rig.SpawnDev(t, rig.WithTenants(t, storage, tenants))
		anyone.Bearer(p.Sign("captain", "api", nil)).Get(boat).Want(401).WantText("same_subs_as")
	})
}
