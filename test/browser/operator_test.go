package browser_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func (b *browser) signInAsOperator(role string) {
	b.Helper()
	b.submitSignIn("operator", role)
	b.see("#tenants h2", "Tenants")
}

func TestTheOperatorsPage(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	storage.Timeout = 5 * time.Second // An erasure waits that long.
	file := rig.OperatorOnLoopback + "tenants: [{id: listed, hosts: [listed.test]}]"
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, file)))
	b := open(t, anyone.Address)
	b.signInAsOperator("admin")
	b.see("#tenants tbody", "listed listed.test In the file")

	b.fill("#new-id", "north"+kb.Enter)
	b.see("#tenants tbody", "north north.docks.test Served")
	north := anyone.Dock("north").AsRole("me", "dispatcher")
	north.NewLoad()
	for _, slip := range [][3]string{
		{"north", "", "There is already a tenant north"},
		{"South Quay", "", "id: "},
		{"south", "north.docks.test", "is a host of the tenant north"},
		{"south", "<b>south</b>", "hosts[0]: "},
	} {
		b.fill("#new-host", slip[1])
		b.fill("#new-id", slip[0]+kb.Enter)
		b.see("#notice", slip[2])
		b.until(element("#new-id")+".value", slip[0])
	}

	for i := range 25 {
		anyone.AsRole("colleague", "admin").Put(fmt.Sprint("/tenants/quay-", i), "{}").Want(201)
	}
	b.fill("#search", "")
	b.see("#tenants h2", "27")
	b.look("operator")
	b.click("#next")
	b.see("#tenants tbody", "quay-24")
	b.fill("#search", "north")
	b.click(`[aria-label="Suspend north"]`)
	b.see("#tenants tbody", "Suspended")
	north.Get("/loads").WantCode(403, "tenant_suspended")
	b.click("#tenants .name")
	b.see("dialog", "Boats 0 Loads 1 Owners 1")
	b.see("dialog", "operator suspended it")
	b.look("operator-tenant")
	b.click("#close")

	b.click(`[aria-label="Erase north"]`)
	b.fill("#typed-id", "south"+kb.Enter)
	b.see("dialog", "Erase north?")
	b.look("operator-erase")
	b.fill("#typed-id", "north"+kb.Enter)
	b.see("#tenants tbody", "Being erased")
	b.see("#tenants", "No tenant is found")
	north.Get("/loads").WantCode(404, "unknown_host")

	b.click("#sign-out")
	b.signInAsOperator("viewer")
	b.see("#tenants tbody", "quay-0")
	rig.Equal(t, "what a viewer can change", b.eval(`document.querySelectorAll("#add, td button").length`), 0)
}
