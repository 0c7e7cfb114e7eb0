package auth

import (
	"encoding/base64"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// claims are the members of a token's header or payload, or of an object in it.
type claims map[string]jsontext.Value

// lenient reads what the library that verifies a token reads.
var lenient = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

// decodeClaims returns nil for a part of a token that is no object.
func decodeClaims(part string) claims {
	text, _ := base64.RawURLEncoding.DecodeString(part) // what is cut short is no object
	return objectOf(text)
}

func objectOf(value jsontext.Value) (c claims) {
	if json.Unmarshal(value, &c, lenient) != nil {
		return nil
	}
	return c
}

// find returns the claim that has a name as it stands, or else the one at that dotted path. Its keys may hold dots too.
func (c claims) find(name string) jsontext.Value {
	if value, ok := c[name]; ok {
		return value
	}
	for i := range len(name) {
		if name[i] != '.' || c[name[:i]] == nil {
			continue
		}
		if value := objectOf(c[name[:i]]).find(name[i+1:]); value != nil {
			return value
		}
	}
	return nil
}

// text returns "" for a claim that is no text.
func (c claims) text(name string) (text string) {
	_ = json.Unmarshal(c[name], &text, lenient)
	return text
}

// valuesOf returns a claim's one value, or the items of its list. An object has none.
func valuesOf(claim jsontext.Value) (values []string) {
	items := []jsontext.Value{claim}
	if claim.Kind() == '[' {
		_ = json.Unmarshal(claim, &items, lenient) // it has been parsed
	}
	for _, item := range items {
		switch item.Kind() {
		case '"':
			text, _ := jsontext.AppendUnquote(nil, item) // it replaces what is not UTF-8
			values = append(values, string(text))
		case '0', 't', 'f':
			values = append(values, string(item))
		}
	}
	return values
}

// namesIn returns the names of an object's members that are objects, as Keycloak can list organizations.
func namesIn(claim jsontext.Value) (names []string) {
	for name, value := range objectOf(claim) {
		if value.Kind() == '{' {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
