package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/tenant"
)

// defaultTenant is the one tenant that there is with no tenants file.
const defaultTenant = "default"

// knownTenants is the tenants that a command hears of.
type knownTenants struct {
	// configured is empty if there is no tenants file.
	configured, stored []string
	// exported is the tenant of the file that is being imported, if there is one.
	exported string
}

func (k knownTenants) String() string {
	sources := []string{"the store has " + cmp.Or(firstFew(k.stored), "none")}
	if len(k.configured) > 0 {
		sources = append(sources, "the tenants file has "+firstFew(k.configured))
	}
	if k.exported != "" {
		sources = append(sources, fmt.Sprintf("the export is of %q", k.exported))
	}
	return strings.Join(sources, "; ")
}

func (k knownTenants) has(id string) bool {
	return slices.Contains(k.configured, id) || slices.Contains(k.stored, id)
}

// chooseExisting returns the tenant to read, given --tenant.
func (k knownTenants) chooseExisting(given string) (string, error) {
	nothingElse := len(k.configured)+len(k.stored) == 0
	switch {
	case given == "":
		return k.assume()
	case k.has(given), given == defaultTenant && nothingElse:
		return given, nil
	}
	return "", fmt.Errorf("there is no tenant %q: %s", given, k)
}

// chooseForImport also takes a new tenant, unless there is a tenants file that lacks it.
func (k knownTenants) chooseForImport(given string) (string, error) {
	switch {
	case given == "" || len(k.configured) > 0:
		return k.chooseExisting(given)
	case !tenant.ValidID(given):
		return "", invalidID(given)
	}
	return given, nil
}

// assume returns the only tenant that can be meant. The tenants file settles
// that among several in the store, but only with one that the store or the export has.
func (k knownTenants) assume() (string, error) {
	assumed := defaultTenant
	if len(k.configured) > 0 {
		assumed = k.configured[0]
	}
	othersStored := slices.ContainsFunc(k.stored, func(id string) bool { return id != assumed })
	settled := len(k.configured) == 1 && (slices.Contains(k.stored, assumed) || k.exported == assumed)
	otherExported := k.exported != "" && k.exported != assumed
	if len(k.configured) > 1 || otherExported || (othersStored && !settled) {
		return "", fmt.Errorf("choose a tenant with --tenant: %s", k)
	}
	return assumed, nil
}

func invalidID(id string) error {
	return fmt.Errorf("%q cannot be a tenant's id, which has small letters, digits, - and _", id)
}
