package profile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// rule reads one kind of value. Its errors are written for the client.
type rule[V any] struct {
	schema schema
	read   func(jsontext.Value) (V, error)
}

// alphabet limits the characters of a text.
type alphabet struct {
	pattern *regexp.Regexp
	name    string
}

var (
	anyCharacter = alphabet{}
	ascii        = alphabet{regexp.MustCompile(`^[ -~]*$`), "printable ASCII characters"}
	alphanumeric = alphabet{regexp.MustCompile(`^[A-Za-z0-9 ]*$`), "letters A to Z, digits and spaces"}
	letters      = alphabet{regexp.MustCompile(`^[A-Za-z ]*$`), "letters A to Z and spaces"}
)

// unquote returns a JSON string's text without surrounding space, and any other value as it is.
func unquote(v jsontext.Value) (s string, quoted bool) {
	if v.Kind() != '"' {
		return string(v), false
	}
	raw, _ := jsontext.AppendUnquote(nil, v) // the body has been parsed
	return strings.TrimSpace(string(raw)), true
}

func text(longest int, chars alphabet) rule[string] {
	described := schema{Type: types{"string"}, MinLength: 1, MaxLength: longest}
	if chars.pattern != nil {
		described.Pattern = chars.pattern.String()
	}
	return rule[string]{described, func(v jsontext.Value) (string, error) {
		s, quoted := unquote(v)
		s = norm.NFC.String(s)
		switch {
		case !quoted:
			return "", errors.New("must be a string")
		case s == "" || utf8.RuneCountInString(s) > longest:
			return "", fmt.Errorf("must be 1 to %d characters long", longest)
		case strings.ContainsFunc(s, unicode.IsControl):
			return "", errors.New("must not contain control characters")
		case chars.pattern != nil && !chars.pattern.MatchString(s):
			return "", errors.New("may contain only " + chars.name)
		}
		return s, nil
	}}
}

// subject reads a token's sub, which is compared exactly as it is. Null, as a boat with no owner shows, gives "".
var subject = rule[string]{
	schema{Type: types{"string"}, Description: "The `sub` of the owner's token."},
	func(v jsontext.Value) (sub string, err error) {
		if json.Unmarshal(v, &sub) != nil || (sub == "" && v.Kind() != 'n') {
			return "", errors.New("must be the sub of a registered owner")
		}
		return sub, nil
	},
}

func whole(most int64) rule[int64] {
	return rule[int64]{schema{Type: types{"integer"}, Minimum: 1, Maximum: most}, func(v jsontext.Value) (int64, error) {
		s, _ := unquote(v)
		if number := jsontext.Value(s); number.Kind() != '0' || !number.IsValid() {
			return 0, errors.New("must be a whole number")
		}
		// The range comes first, because exact arithmetic on 1e999999999 would not end.
		f, _ := strconv.ParseFloat(s, 64)
		if f < 1 && f != math.Trunc(f) {
			return 0, errors.New("must be a whole number")
		}
		if f < 1 || f > float64(most) {
			return 0, fmt.Errorf("must be between 1 and %d", most)
		}
		if exact, ok := new(big.Rat).SetString(s); !ok || !exact.IsInt() {
			return 0, errors.New("must be a whole number")
		}
		return int64(f), nil
	}}
}

var boolean = rule[bool]{schema{Type: types{"boolean"}}, func(v jsontext.Value) (bool, error) {
	s, _ := unquote(v)
	if s = strings.ToLower(s); s != "true" && s != "false" {
		return false, errors.New("must be true or false")
	}
	return s == "true", nil
}}

const (
	usDate  = "1/2/2006"
	isoDate = time.DateOnly
)

func date(layouts ...string) rule[string] {
	spelt := strings.NewReplacer(usDate, "M/D/YYYY", isoDate, "YYYY-MM-DD").Replace(strings.Join(layouts, " or "))
	described := schema{Type: types{"string"}, Description: "A date as " + spelt + "."}
	return rule[string]{described, func(v jsontext.Value) (string, error) {
		s, _ := unquote(v)
		for _, layout := range layouts {
			if _, err := time.Parse(layout, s); err == nil {
				return s, nil
			}
		}
		return "", errors.New("must be a date that exists, as " + spelt)
	}}
}

// readID reads a number, a string, or a link as responses show it.
func readID(v jsontext.Value) (store.ID, error) {
	var link struct {
		ID jsontext.Value `json:"id"`
	}
	if v.Kind() == '{' && json.Unmarshal(v, &link, json.MatchCaseInsensitiveNames(true)) == nil {
		v = link.ID
	}
	n, err := whole(int64(store.MaxID)).read(v)
	return store.ID(n), err
}

// boatOrNone reads the id of a boat, or null for none. Any other string is the
// id of a boat that does not exist.
var boatOrNone = rule[store.ID]{schema{Type: types{"string", "null"}}, func(v jsontext.Value) (store.ID, error) {
	id, err := readID(v)
	switch s, quoted := unquote(v); {
	case err == nil || v.Kind() == 'n' || (quoted && s == ""):
		return id, nil
	case quoted:
		return store.MaxID + 1, nil
	}
	return 0, errors.New("must be the id of a boat, or null")
}}

func idList(most int) rule[[]store.ID] {
	described := schema{Type: types{"array"}, Items: &idSchema, MaxItems: most}
	return rule[[]store.ID]{described, func(v jsontext.Value) (ids []store.ID, err error) {
		var values []jsontext.Value
		if json.Unmarshal(v, &values) != nil {
			return nil, errors.New("must be a list of ids")
		}
		if len(values) > most {
			return nil, fmt.Errorf("must have at most %d ids", most)
		}
		for i, value := range values {
			id, err := readID(value)
			if err != nil {
				return nil, fmt.Errorf("must be a list of ids, and item %d is not one", i+1)
			}
			ids = append(ids, id)
		}
		return lists.Distinct(ids), nil
	}}
}

// idsGiven is idList where null, which could be taken for none or for all, is a mistake.
func idsGiven(most int) rule[[]store.ID] {
	list := idList(most)
	return rule[[]store.ID]{list.schema, func(v jsontext.Value) ([]store.ID, error) {
		if v.Kind() == 'n' {
			return nil, errors.New("must be a list of ids")
		}
		return list.read(v)
	}}
}
