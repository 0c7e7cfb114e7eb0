package process_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// chartLimit is the memory of a pod, in MiB.
const chartLimit = 256

// Even the small crowd's answers are twice that, if they are held together.
var crowd = rig.Sized(96, 1024)

// heavyTenant returns an export with 100 public boats of 60 KB, each with a load.
func heavyTenant() string {
	extras := `"extras":[{"name":"log","json":"\"` + strings.Repeat("x", 60_000) + `\""}]`
	var boats, loads []string
	for id := 1; id <= 100; id++ {
		boats = append(boats, rig.BoatRecord(id, fmt.Sprintf(`,"public":true,"loads":[%d],%s`, id, extras)))
		loads = append(loads, rig.LoadRecord(id, fmt.Sprint(`,"carrier":`, id)))
	}
	return rig.Archive(append(boats, loads...)...)
}

// send makes a crowd of requests, and reads none of the answers yet.
func send(t *testing.T, crowd int, address, path string) (conns []net.Conn) {
	for range crowd {
		conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(address, "http://")))
		t.Cleanup(func() { _ = conn.Close() })
		conns = append(conns, conn)
	}
	for _, conn := range conns {
		rig.Must(fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: heavy\r\n\r\n", path))
	}
	return conns
}

// read counts the answers by status. One that is cut short counts as 0.
func read(conns []net.Conn) map[int]int {
	return rig.Race(len(conns), func(i int) rig.Response {
		defer conns[i].Close()
		res, err := http.ReadResponse(bufio.NewReader(conns[i]), nil)
		if err != nil {
			return rig.Response{}
		}
		defer res.Body.Close()
		if _, err := io.Copy(io.Discard, res.Body); err != nil {
			return rig.Response{}
		}
		return rig.Response{Status: res.StatusCode}
	})
}

func TestACrowdOnLargeListsStaysWithinThePodsMemory(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		if storage.MongoDB != "" {
			storage = rig.NeedMongoDB(t)
		}
		storage = rig.WithTenants(t, storage, "tenants: [{id: heavy, hosts: [heavy]}, {id: other, hosts: [other]}]")
		rig.WantRun(t, storage, "import --tenant heavy "+rig.File(t, heavyTenant()), 0)
		storage.Timeout = 3500 * time.Millisecond
		// One tenant gets half of the places, so all of the crowd is let in.
		server, anyone := rig.SpawnDev(t, storage, fmt.Sprint("MARINA_MAX_IN_FLIGHT=", 2*crowd+2), "MARINA_LOG_LEVEL=error")
		if server.PeakMemory() == 0 {
			t.Skip("skipped: this test reads a process's memory from /proc")
		}
		other := anyone.Host("other").As("me")
		other.NewBoat()
		for _, path := range []string{"/boats?limit=100", "/boats", "/loads?limit=100", "/boats?offset=2000000000", "/boats/1"} {
			conns := send(t, crowd, anyone.Address, path)
			for _, list := range []string{"/boats", "/boats?limit=100", "/boats?offset=2000000000"} {
				rig.Equal(t, "the other tenant's total", other.Get(list).Want(200).Text("total"), 1)
			}
			statuses := read(conns)
			t.Logf("%s: %v, and the peak so far is %d MiB", path, statuses, server.PeakMemory())
			if statuses[200] == 0 || statuses[200]+statuses[503] != crowd {
				t.Error("want whole answers, and 503 for those who waited too long")
			}
		}
		if peak := server.PeakMemory(); peak >= chartLimit {
			t.Errorf("the peak is %d MiB", peak)
		}
	})
}

func TestClientsThatStopReadingLoseTheirPlaces(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	rig.WantRun(t, storage, "import "+rig.File(t, heavyTenant()), 0)
	_, anyone := rig.SpawnDev(t, storage)
	stalled := send(t, 8, anyone.Address, "/boats?limit=100")
	for _, conn := range stalled {
		rig.Check(conn.(*net.TCPConn).SetReadBuffer(4096))
		rig.Must(conn.Read(make([]byte, 1)))
	}
	anyone.Get("/boats").Want(200)
	// This one waits for a place, with a deadline that is shorter than the time for a whole answer.
	anyone.Get("/boats?limit=6").Want(200)
}

func TestAListThatFailsHalfWayIsNotTakenForWhole(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	rig.WantRun(t, storage, "import "+rig.File(t, heavyTenant()), 0)
	rig.Must(rig.Database(t, storage).Collection("boats").
		UpdateOne(t.Context(), rig.BSON(`{"_id": "default/90"}`), rig.BSON(`{"$set": {"format": 99}}`)))
	_, anyone := rig.SpawnDev(t, storage)
	for _, coding := range []string{"identity", "gzip"} {
		anyone.With("Accept-Encoding", coding).Get("/boats?limit=100").Want(0).WantText("unexpected EOF")
	}
	anyone.Get("/boats?limit=100&offset=80").Want(503)
	anyone.Get("/metrics").WantText(`route="GET /boats",status="503"} 3`)
}
