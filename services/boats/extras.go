package boats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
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
	b.Extras = merge(b.Extras, patch)
	return b.checkExtraLimits(slices.DeleteFunc(slices.Clone(patch), isNull))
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

// merge applies a merge patch (RFC 7396) to an object's members. It works on
// their text, so that no number is rounded and no member changes its place.
func merge(target, patch []api.Extra) []api.Extra {
	changes := lists.ByKey(patch, func(change api.Extra) string { return change.Name })
	var merged []api.Extra
	for _, member := range target {
		change, changed := changes[member.Name]
		delete(changes, member.Name)
		switch {
		case !changed:
			merged = append(merged, member)
		case !isNull(change):
			merged = append(merged, api.Extra{Name: member.Name, JSON: mergeValue(member.JSON, change.JSON)})
		}
	}
	for _, change := range patch {
		if _, isNew := changes[change.Name]; isNew && !isNull(change) {
			merged = append(merged, api.Extra{Name: change.Name, JSON: mergeValue("", change.JSON)})
		}
	}
	return merged
}

func isNull(e api.Extra) bool { return e.JSON == "null" }

func mergeValue(target, patch string) string {
	if jsontext.Value(patch).Kind() != '{' {
		return patch
	}
	return objectOf(merge(membersOf(target), membersOf(patch)))
}

func objectOf(members []api.Extra) string {
	object := []byte{'{'}
	for i, member := range members {
		if i > 0 {
			object = append(object, ',')
		}
		object, _ = jsontext.AppendQuote(object, member.Name) // it came from valid JSON
		object = append(object, ":"+member.JSON...)
	}
	return string(object) + "}"
}

// membersOf returns none for a value that is no object.
func membersOf(value string) (members []api.Extra) {
	decoder := jsontext.NewDecoder(strings.NewReader(value))
	if first, err := decoder.ReadToken(); err != nil || first.Kind() != '{' {
		return nil
	}
	// The value is valid, since it has been parsed before.
	for decoder.PeekKind() == '"' {
		token, _ := decoder.ReadToken()
		name := token.String()
		text, _ := decoder.ReadValue()
		members = append(members, api.Extra{Name: name, JSON: string(text)})
	}
	return members
}
