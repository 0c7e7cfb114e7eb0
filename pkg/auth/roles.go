package auth

import (
	"slices"
	"strings"
	"unicode"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/tenant"
)

// role returns the highest role that the token gives, and the names that it has.
func (tk token) role(roles tenant.Roles) (highest tenant.Role, claimed string) {
	if roles.Claim == "" {
		return tenant.NoRole, ""
	}
	claim := tk.claims.find(roles.Claim)
	names := valuesOf(claim)
	claimed = quote(names...)
	// The items of a list are never split, since a group's name may have spaces.
	if claim.Kind() == '"' {
		names = append(names, strings.FieldsFunc(names[0], func(r rune) bool { return r == ',' || unicode.IsSpace(r) })...)
	}
	for _, name := range names {
		highest = max(highest, roles.ByName[name])
	}
	return highest, claimed
}

// Need returns a *Refusal if the tenant admits only staff, and the identity has less than a role.
func (i Identity) Need(t *tenant.Tenant, least tenant.Role) error {
	if !t.StaffOnly {
		return nil
	}
	return i.NeedRole(t, least)
}

// NeedRole returns a *Refusal if the identity has less than a role.
func (i Identity) NeedRole(t *tenant.Tenant, least tenant.Role) error {
	if i.Role >= least {
		return nil
	}
	var enough []string
	for name, role := range t.Roles.ByName {
		if role >= least {
			enough = append(enough, name)
		}
	}
	slices.Sort(enough)
	summary := "this needs the role " + least.String() + ", or a higher one"
	if t.Roles.Claim == "" {
		summary += ", and the tenant has no roles"
	}
	refusal := refuse("role", summary, i.claimedRoles+" in "+t.Roles.Claim, quote(enough...))
	refusal.cause = fault.RoleMissing.Withf("%s", summary)
	return refusal
}
