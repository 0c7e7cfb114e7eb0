package api

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// The limits of a load's details, and of a name and a text in characters.
const (
	MaxDetails    = 40
	MaxDetailName = 60
	MaxDetailText = 500
)

// Details is the tenant's own columns of a load: names and their texts, in order.
// It is one string so that a Cargo can be compared. Neither part has a control character, so one ends each.
type Details string

const endOfPart = "\x1f"

// Plus returns the details with another at their end.
func (d Details) Plus(name, text string) Details { return d + Details(name+endOfPart+text+endOfPart) }

// All yields each name and its text.
func (d Details) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for rest := string(d); rest != ""; {
			var name, text string
			name, rest, _ = strings.Cut(rest, endOfPart)
			text, rest, _ = strings.Cut(rest, endOfPart)
			if !yield(name, text) {
				return
			}
		}
	}
}

// Get returns the text that has a name, or "".
func (d Details) Get(name string) string {
	for other, text := range d.All() {
		if other == name {
			return text
		}
	}
	return ""
}

// Respell returns the name of the detail that differs from a name only in case, unless there is one that is the same.
func (d Details) Respell(name string) string {
	found := name
	for other := range d.All() {
		if other == name {
			return name
		}
		if found == name && strings.EqualFold(other, name) {
			found = other
		}
	}
	return found
}

// With returns the details with one changed or added. An empty text removes it.
func (d Details) With(name, text string) (changed Details) {
	for other, kept := range d.All() {
		if other == name {
			kept, text = text, ""
		}
		if kept != "" {
			changed = changed.Plus(other, kept)
		}
	}
	if text != "" {
		changed = changed.Plus(name, text)
	}
	return changed
}

// CheckCount returns an error that names the first detail past the limit, if there is one.
func (d Details) CheckCount() error {
	count := 0
	for name := range d.All() {
		if count++; count > MaxDetails {
			return fmt.Errorf("%q is past the limit of %d details", name, MaxDetails)
		}
	}
	return nil
}

// CheckDetail says what is wrong with a name or its text.
func CheckDetail(name, text string) error {
	switch {
	case name == "":
		return errors.New("a detail needs a name")
	case utf8.RuneCountInString(name) > MaxDetailName:
		return fmt.Errorf("the name %.100q is longer than the limit of %d characters", name, MaxDetailName)
	case utf8.RuneCountInString(text) > MaxDetailText:
		return fmt.Errorf("the text of %q is longer than the limit of %d characters", name, MaxDetailText)
	case strings.ContainsFunc(name, unicode.IsControl) || strings.ContainsFunc(text, unicode.IsControl):
		return fmt.Errorf("%q has a control character", name)
	}
	return nil
}

// AppendObject appends the details as clients see them.
func (d Details) AppendObject(to []byte) []byte {
	to = append(to, '{')
	for name, text := range d.All() {
		if to[len(to)-1] != '{' {
			to = append(to, ',')
		}
		// The only error is for bytes that it has replaced.
		to, _ = jsontext.AppendQuote(to, name)
		to, _ = jsontext.AppendQuote(append(to, ':'), text)
	}
	return append(to, '}')
}

// storedDetail has the name as a value, so that no store minds one such as $x or a.b.
type storedDetail struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// MarshalJSON gives the details as they are stored.
func (d Details) MarshalJSON() ([]byte, error) {
	var list []storedDetail
	for name, text := range d.All() {
		list = append(list, storedDetail{name, text})
	}
	return json.Marshal(list)
}

// UnmarshalJSON reads the details as they are stored.
func (d *Details) UnmarshalJSON(stored []byte) error {
	var list []storedDetail
	if err := json.Unmarshal(stored, &list); err != nil {
		return err
	}
	var joined strings.Builder
	for _, detail := range list {
		if err := CheckDetail(detail.Name, detail.Text); err != nil {
			return err
		}
		joined.WriteString(string(Details("").Plus(detail.Name, detail.Text)))
	}
	*d = Details(joined.String())
	return nil
}
