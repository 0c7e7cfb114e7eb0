package security_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func tenantOf(p *rig.Provider, more string) string {
	return fmt.Sprintf("tenants: [{id: a, hosts: ['*'], oidc: {issuer: %q, audiences: [api]}%s}]", p.Issuer, more)
}

func TestAnotherIssuerDoesNotInheritThePeople(t *testing.T) {
	first, second := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	original := first.Sign("7", "api", rig.Claims{"email": "first@example.com"})
	namesake := second.Sign("7", "api", rig.Claims{"email": "second@example.com"})
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		serve := func(tenants string) rig.Client { return rig.Start(t, rig.Dev(rig.WithTenants(t, storage, tenants))) }
		// Until someone has signed in, the issuer is free to change.
		serve(tenantOf(second, "")).NewLoad()
		owner := serve(tenantOf(first, "")).Bearer(original)
		boat := "/boats/" + owner.NewBoat()

		for _, stranger := range []rig.Client{
			serve(tenantOf(second, "")).Bearer(namesake),
			serve(tenantOf(second, ", same_subs_as: ['https://unrelated.example']")).Bearer(namesake),
			serve("tenants: [{id: a, hosts: ['*']}]").As("7"),
		} {
			for _, path := range []string{"/owners/me", boat, "/boats", "/playlists", "/loads"} {
				stranger.Get(path).WantCode(401, "token_invalid").WantText("same_subs_as")
			}
		}
		owner.Get("/owners/me").WantText("first@example.com")

		serve(tenantOf(second, fmt.Sprintf(", same_subs_as: [%q]", first.Issuer))).Bearer(namesake).Get(boat).Want(200)
		// That is remembered, and the way back stays open.
		serve(tenantOf(second, "")).Bearer(namesake).Get(boat).Want(200)
		serve(tenantOf(first, "")).Bearer(original).Get(boat).Want(200)
	})
}

func TestAnIssuerThatChangesInAReloadIsRefusedAndLogged(t *testing.T) {
	first, second := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	storage := rig.WithTenants(t, rig.SQLite(t), tenantOf(first, ""))
	server, anyone := rig.SpawnDev(t, storage)
	original, namesake := anyone.Bearer(first.Sign("7", "api", nil)), anyone.Bearer(second.Sign("7", "api", nil))
	boat := "/boats/" + original.NewBoat()

	rig.Check(os.WriteFile(storage.Config, []byte(tenantOf(second, "")), 0o600))
	original.AwaitStatus(boat, 401)
	namesake.Get(boat).Want(401).WantText("same_subs_as")
	anyone.Get("/metrics").WantText(`reason="issuer"`)

	rig.Check(os.WriteFile(storage.Config, []byte(tenantOf(second, fmt.Sprintf(", same_subs_as: [%q]", first.Issuer))), 0o600))
	namesake.AwaitStatus(boat, 200)
	rig.Equal(t, "the log names the earlier issuer", strings.Contains(server.Output(), `"earlier":["`+first.Issuer), true)
}

func TestTheIssuerTravelsWithAnExport(t *testing.T) {
	first, second := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	source, file := rig.WithTenants(t, rig.SQLite(t), tenantOf(first, "")), rig.File(t, "")
	rig.Start(t, rig.Dev(source)).Bearer(first.Sign("7", "api", nil)).NewBoat()
	rig.WantRun(t, source, "export "+file, 0)

	empty := rig.WithTenants(t, rig.SQLite(t), tenantOf(second, ""))
	used := rig.WithTenants(t, rig.SQLite(t), tenantOf(second, ""))
	rig.WantRun(t, empty, "import "+file, 0)
	rig.Start(t, rig.Dev(empty)).Bearer(second.Sign("7", "api", nil)).Get("/boats").Want(401)

	rig.Start(t, rig.Dev(used)).Bearer(second.Sign("8", "api", nil)).Get("/owners/me").Want(200)
	rig.WantRun(t, used, "import "+file, 1, first.Issuer, second.Issuer, "nothing was written")
	confirmed := rig.WithTenants(t, used, tenantOf(second, fmt.Sprintf(", same_subs_as: [%q]", first.Issuer)))
	rig.WantRun(t, confirmed, "import "+file, 0, "imported 2 records")
}
