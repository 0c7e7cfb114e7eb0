// Package mergepatch applies JSON merge patches (RFC 7396). It works on the text of valid
// values, so that no number is rounded and no member changes its place.
package mergepatch

import (
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
)

// Null is the value that removes a member.
const Null = "null"

// Removes reports whether a member of a patch removes that of its target.
func Removes(change api.Extra) bool { return change.JSON == Null }

// Apply returns a value as a patch leaves it.
func Apply(target, patch string) string {
	if !isObject(patch) {
		return patch
	}
	return Object(ApplyToMembers(Members(target), Members(patch)))
}

// ApplyToMembers is Apply for objects that have been split.
func ApplyToMembers(target, patch []api.Extra) []api.Extra {
	removed := lists.ByKey(lists.Where(patch, Removes), nameOf)
	isRemoved := func(member api.Extra) bool { return Removes(removed[member.Name]) }
	return slices.DeleteFunc(overlay(target, patch, Apply), isRemoved)
}

// Join returns one patch with the changes of two. Unlike Apply, it keeps the nulls of the later.
func Join(earlier, later string) string {
	if !isObject(later) {
		return later
	}
	return Object(overlay(Members(earlier), Members(later), Join))
}

// overlay combines the members that have one name, and adds those that only the patch has.
func overlay(target, patch []api.Extra, combine func(target, patch string) string) (result []api.Extra) {
	changes := lists.ByKey(patch, nameOf)
	for _, member := range target {
		if change, isChanged := changes[member.Name]; isChanged {
			member.JSON = combine(member.JSON, change.JSON)
		}
		delete(changes, member.Name)
		result = append(result, member)
	}
	for _, change := range patch {
		if _, isNew := changes[change.Name]; isNew {
			result = append(result, api.Extra{Name: change.Name, JSON: combine("", change.JSON)})
		}
	}
	return result
}

func nameOf(member api.Extra) string { return member.Name }

func isObject(value string) bool { return jsontext.Value(value).Kind() == '{' }

// At returns the value at a path of names, or "" if there is none.
func At(value string, path ...string) string {
	for _, name := range path {
		value = lists.ByKey(Members(value), nameOf)[name].JSON
	}
	return value
}

// Object joins members.
func Object(members []api.Extra) string {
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

// Members splits an object. Any other value has none.
func Members(value string) (members []api.Extra) {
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
