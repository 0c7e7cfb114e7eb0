package boats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// amendExtras replaces the values of the extra attributes that exist, and reports whether any did.
func (b *boat) amendExtras(amendments []api.Extra) (found bool) {
	for _, amendment := range amendments {
		if extra := b.extra(amendment.Name); extra != nil {
			extra.JSON = amendment.JSON
			found = true
		}
	}
	return found
}

// extra returns the extra attribute with a name, or else one that has it in another case, or nil.
func (b *boat) extra(name string) *api.Extra {
	i := slices.IndexFunc(b.Extras, func(e api.Extra) bool { return e.Name == name })
	if i < 0 {
		i = slices.IndexFunc(b.Extras, func(e api.Extra) bool { return strings.EqualFold(e.Name, name) })
	}
	if i < 0 {
		return nil
	}
	return &b.Extras[i]
}

func (b *boat) mergeExtras(patch []api.Extra) error {
	b.Extras = mergepatch.ApplyToMembers(b.Extras, patch)
	return b.checkExtraLimits(slices.DeleteFunc(slices.Clone(patch), mergepatch.Removes))
}

// checkExtraLimits blames the last of some changes if the extra attributes are past a limit.
func (b *boat) checkExtraLimits(changes []api.Extra) error {
	if len(changes) == 0 {
		return nil
	}
	size := 0
	for _, e := range b.Extras {
		size += len(e.Name) + len(e.JSON)
	}
	blamed := changes[len(changes)-1].Name
	switch {
	case len(b.Extras) > api.MaxExtras:
		return fault.InvalidAttribute.At(blamed, fmt.Sprintf("is past the limit of %d extra attributes", api.MaxExtras))
	case size > api.MaxExtraBytes:
		return fault.InvalidAttribute.At(blamed, "would take the extra attributes past their limit of 64 KiB in all")
	}
	return nil
}
