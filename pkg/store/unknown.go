package store

import (
	"bytes"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// unknownFields keeps what a body has beyond the fields of its Go type, such as
// a field that a later version added, so that rewriting it strips nothing.
type unknownFields struct {
	// stored is the whole body, and known is the part of it that the type holds.
	stored, known jsontext.Value
}

// addTo returns next, which is the known part after a change, with the unknown fields put back.
func (u unknownFields) addTo(next jsontext.Value) (jsontext.Value, error) {
	switch {
	case bytes.Equal(next, u.known):
		return u.stored, nil
	case next.Kind() == '{' && u.stored.Kind() == '{':
		return u.addToObject(next)
	case next.Kind() == '[' && u.known.Kind() == '[':
		return u.addToArray(next)
	}
	return next, nil
}

// addToObject adds nothing to an object whose id has changed, as that is another thing.
func (u unknownFields) addToObject(changed jsontext.Value) (jsontext.Value, error) {
	stored, known, next, err := parseAll[map[string]jsontext.Value](u, changed)
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(known["id"], next["id"]) {
		return changed, nil
	}
	for name, value := range stored {
		if next[name] != nil {
			next[name], err = unknownFields{stored: value, known: known[name]}.addTo(next[name])
			if err != nil {
				return nil, err
			}
		} else if known[name] == nil {
			next[name] = value
		}
	}
	return json.Marshal(next, json.Deterministic(true))
}

// addToArray recognises an object wherever it has moved.
func (u unknownFields) addToArray(changed jsontext.Value) (jsontext.Value, error) {
	stored, known, next, err := parseAll[[]jsontext.Value](u, changed)
	if err != nil {
		return nil, err
	}
	before := map[string]unknownFields{}
	for i := range min(len(stored), len(known)) {
		before[identity(known[i])] = unknownFields{stored: stored[i], known: known[i]}
	}
	for i, item := range next {
		was, found := before[identity(item)]
		if !found || item.Kind() != '{' {
			continue
		}
		next[i], err = was.addTo(item)
		if err != nil {
			return nil, err
		}
	}
	return json.Marshal(next)
}

// parseAll leaves known empty if the type left that value out, as it does with a zero.
func parseAll[T any](u unknownFields, changed jsontext.Value) (stored, known, next T, err error) {
	if u.known != nil {
		if err := json.Unmarshal(u.known, &known); err != nil {
			return stored, known, next, err
		}
	}
	if err := json.Unmarshal(u.stored, &stored); err != nil {
		return stored, known, next, err
	}
	err = json.Unmarshal(changed, &next)
	return stored, known, next, err
}

// identifiers are the members that tell the objects of a list apart. The first that an object has decides.
var identifiers = []string{"id", "key", "name", "load"}

// identity returns an object's identifier. One that has none is the same only while all of it is.
func identity(item jsontext.Value) string {
	var members map[string]jsontext.Value
	_ = json.Unmarshal(item, &members) // What is no object has none.
	for _, name := range identifiers {
		if members[name] != nil {
			return name + string(members[name])
		}
	}
	return string(item)
}
