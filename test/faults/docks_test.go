package faults_test

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// holdsWithin is the time that a change of a tenant may take to reach every replica.
const holdsWithin = 2 * time.Second

// docks is a world whose tenants are added by API.
type docks struct {
	*world
	memory   *memory
	operator rig.Client
}

// storedTenant has what the checks need of a tenant's record.
type storedTenant struct {
	Tenant          string
	Hosts           []string
	Suspended       bool
	Change, Erasure any
}

func newDocks(t *testing.T) *docks {
	d := &docks{memory: newMemory()}
	d.memory.afterWrite = func(table string) {
		if table != "tenants" {
			return
		}
		var hosts []string
		for _, stored := range d.memory.storedTenants() {
			hosts = append(hosts, stored.Hosts...)
		}
		slices.Sort(hosts)
		rig.Equal(t, "hosts, of which none may ever have two tenants", hosts, slices.Compact(slices.Clone(hosts)))
	}
	d.world = newWiredWorld(t, d.memory, rig.NewOperatorsInProcess(t, timeout))
	time.Sleep(time.Millisecond) // off the beat of recovery
	d.operator = d.anyone.Operator()
	return d
}

// storedTenants needs the lock.
func (m *memory) storedTenants() (all []storedTenant) {
	for _, r := range m.records[shelf{m, "tenants", "_operator"}] {
		if slices.Contains(r.Tags, store.All) {
			all = append(all, storedTenant{})
			rig.Check(json.Unmarshal(r.Body, &all[len(all)-1]))
		}
	}
	slices.SortFunc(all, func(a, b storedTenant) int { return strings.Compare(a.Tenant, b.Tenant) })
	return all
}

// add adds a tenant, and returns its admin once every replica knows it.
func (d *docks) add(id string) rig.Client {
	d.operator.Put("/tenants/"+id, rig.Open).Want(201)
	time.Sleep(holdsWithin)
	return d.anyone.Dock(id).AsRole("me", "admin")
}

// fill gives a tenant records in every service.
func fill(admin rig.Client) {
	admin.With("Idempotency-Key", "boat").NewBoat(`"loads":[` + admin.NewLoad() + `]`)
	admin.Upload("", rig.Manifest("a", 1)).Want(200)
	admin.Post("/songs", `{"name":"a","artist":"b","length":1}`).Want(201)
	admin.Post("/playlists", `{"name":"a","description":"b","shuffle":true}`).Want(201)
	admin.As("leaver").Delete("/owners/me").Want(204)
	time.Sleep(holdsWithin)
}

// recordsOf counts a tenant's records by table, tombstones included.
func (d *docks) recordsOf(id string) map[string]int {
	d.memory.mu.Lock()
	defer d.memory.mu.Unlock()
	counts := map[string]int{}
	for s, records := range d.memory.records {
		for _, r := range records {
			if s.tenant == id || strings.Contains(fmt.Sprint(string(r.Body), r.Tags, r.Unique), id) {
				counts[s.table]++
			}
		}
	}
	return counts
}

// statusesAt returns the different statuses that the replicas of all services give for a host.
func (d *docks) statusesAt(host string) (statuses []int) {
	for _, path := range []string{"/boats/1", "/loads/1", "/owners/1", "/songs/1", "/events"} {
		for range d.replicas[app.ServiceFor(path)] {
			r := d.anyone.Host(host).Get(path)
			if r.Status == 401 || strings.HasSuffix(r.Text("code"), "_not_found") {
				r.Status = 200 // It has got past the tenant.
			}
			statuses = append(statuses, r.Status)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(statuses)))
}

// settledTenants waits as long as is promised. It wants no saga to be left, and every replica to serve what is stored.
func (d *docks) settledTenants(hosts ...string) string {
	d.Helper()
	time.Sleep(promised)
	d.memory.mu.Lock()
	all := d.memory.storedTenants()
	d.memory.mu.Unlock()
	want := map[string]int{}
	for _, stored := range all {
		rig.Equal(d, stored.Tenant+" is in a saga", stored.Change != nil || stored.Erasure != nil, false)
		for _, host := range stored.Hosts {
			want[host] = map[bool]int{false: 200, true: 403}[stored.Suspended]
		}
	}
	for _, host := range hosts {
		if want[host] == 0 {
			want[host] = 404
		}
		rig.Equal(d, "the answers at "+host, d.statusesAt(host), []int{want[host]})
	}
	return fmt.Sprint(all)
}

// count returns the messages that are sent while something happens, by their names.
func (d *docks) count(during func()) map[string]int {
	counts := map[string]int{}
	d.follow(func(_ context.Context, _ *replica, point string) (fault, time.Duration) {
		counts[point]++
		return none, 0
	})
	during()
	d.follow(nil)
	return counts
}
