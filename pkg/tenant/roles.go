package tenant

import (
	"cmp"
	"slices"
)

// Role is what a person may do beyond their own boats. Each includes those before it.
type Role int

// The roles.
const (
	NoRole Role = iota
	// Viewer reads every boat and load.
	Viewer
	// Dispatcher also changes them.
	Dispatcher
	Admin
)

func (r Role) String() string { return [...]string{"", "viewer", "dispatcher", "admin"}[r] }

// Roles says how a token gives a role. The zero value gives none.
type Roles struct {
	// Claim is a claim's name, or a dotted path to it.
	Claim string
	// ByName has the role for each of the provider's names.
	ByName map[string]Role
}

// developmentRoles are those of every tenant on the development provider.
var developmentRoles = Roles{Claim: "roles", ByName: map[string]Role{"viewer": Viewer, "dispatcher": Dispatcher, "admin": Admin}}

func readAccess(t *Tenant, access, roles node) {
	mode := cmp.Or(access.text(), "documented")
	if !slices.Contains([]string{"documented", "members", "staff"}, mode) {
		access.failf("must be documented, members or staff")
	}
	t.MembersOnly = mode != "documented"
	t.StaffOnly = mode == "staff"
	if roles.given() {
		t.Roles = readRoles(roles)
	}
	if t.OIDC == nil {
		t.Roles = developmentRoles
	} else if t.StaffOnly && !roles.given() {
		roles.failf("is required, because access: staff admits only holders of a role")
	}
}

func readRoles(n node) Roles {
	key := n.mapping("claim", "viewer", "dispatcher", "admin")
	roles := Roles{Claim: key("claim").someText(), ByName: map[string]Role{}}
	// A name that is given twice keeps the higher role.
	for role := Viewer; role <= Admin; role++ {
		for _, name := range key(role.String()).texts() {
			roles.ByName[name] = role
		}
	}
	if len(roles.ByName) == 0 {
		n.failf("needs the provider's names for viewer, dispatcher or admin")
	}
	return roles
}
