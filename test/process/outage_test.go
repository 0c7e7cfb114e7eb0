package process_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// usual is the default of --timeout. These tests hold the promises made for it.
const usual = 3500 * time.Millisecond

func wantUnavailable(t *testing.T, request func() rig.Response) {
	t.Helper()
	began := time.Now()
	request().WantCode(503, "unavailable").WantHeader("Retry-After", "1")
	if took := time.Since(began); took > 5*time.Second {
		t.Errorf("the 503 took %s", took)
	}
}

// The playlists service is left out, which the others must not mind.
var core = []string{"boats", "loads", "owners"}

func TestWithTheLoadsServiceStopped(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		storage.Timeout = usual
		c := rig.NewCluster(t, storage, 1, core)
		me, loads := c.As("me"), c.Replicas["loads"][0]
		load, carried := me.NewLoad(), me.NewLoad()
		boat, doomed := me.NewBoat(), me.NewBoat(`"loads":[`+carried+`]`)

		loads.Kill()
		// Some ingresses then give its paths to the service that has the rest.
		owners := rig.NewClient(t, "http://"+c.Replicas["owners"][0].Public)
		wantUnavailable(t, func() rig.Response { return owners.Delete("/loads/" + load) })
		owners.Unchecked = true
		owners.Get("/songs").WantCode(404, "route_not_found") // It is not deployed.
		assign := func() rig.Response { return me.Put(rig.Aboard(boat, load), "") }
		wantUnavailable(t, assign)
		wantUnavailable(t, func() rig.Response { return me.Delete("/boats/" + doomed) })
		c.Internal["loads"].Set(rig.Silent)
		wantUnavailable(t, assign)
		me.Get("/boats/" + boat).Want(200)
		rig.Equal(t, "the owner's boats", me.Get("/owners/me").Texts("boats", "id"), []string{boat})
		me.NewBoat()

		c.Internal["loads"].Set(rig.Up)
		loads.Start(t)
		loads.Ready(t)
		rig.Eventually(t, 10*time.Second, func() error {
			if ashore := me.Get("/loads?carrier=none"); ashore.Text("total") != "2" {
				return fmt.Errorf("the deletion is unfinished: %s", ashore)
			}
			return nil
		})
		me.Get("/boats/" + boat).WantText(`"loads":[]`)
		assign().Want(204)
		me.Delete("/owners/me").Want(204)
	})
}

func TestWithTheOwnersServiceStopped(t *testing.T) {
	t.Parallel()
	c := rig.NewCluster(t, rig.SQLite(t), 1, core)
	known, stranger := c.As("known"), c.As("stranger")
	known.NewBoat()
	c.Replicas["owners"][0].Kill()
	known.Put(rig.Aboard(known.NewBoat(), stranger.NewLoad()), "").Want(204)
	stranger.Get("/boats").Want(200)
	stranger.Post("/boats", rig.BoatBody()).Want(503)
}

func TestWithMongoDBDown(t *testing.T) {
	t.Parallel()
	storage := rig.MongoDB(t)
	storage.Timeout = usual
	c := rig.NewCluster(t, storage, 1, core)
	if c.Store == nil {
		t.Skip("skipped: MARINA_TEST_MONGODB_URI must name one server, for this test to cut the way to it")
	}
	me, admin := c.As("me"), rig.NewClient(t, "http://"+c.Replicas["boats"][0].Admin)
	boat := me.NewBoat()
	wantStoreUp := func(up string) {
		rig.Eventually(t, 30*time.Second, func() error {
			if !strings.Contains(string(admin.Get("/metrics").Body), `marina_store_up{component="boats"} `+up) {
				return errors.New("marina_store_up is not " + up)
			}
			return nil
		})
	}
	wantStoreUp("1")
	c.Store.Set(rig.Down)
	wantUnavailable(t, func() rig.Response { return me.Get("/boats/" + boat) })
	wantUnavailable(t, func() rig.Response { return me.Post("/boats", rig.BoatBody()) })
	admin.Get("/livez").Want(200)
	admin.Get("/readyz").Want(503)
	admin.Get("/readyz?exclude=store").Want(200)
	me.Get("/docs").Want(200)
	wantStoreUp("0")
	c.Store.Set(rig.Up)
	c.Replicas["boats"][0].Ready(t)
	wantStoreUp("1")
	me.Get("/boats/" + boat).Want(200)
}
