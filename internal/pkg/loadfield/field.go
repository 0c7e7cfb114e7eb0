package loadfield

import (
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
)

// Field is something that clients say of a load. The zero values are those of an optional text.
type Field struct {
	// Name is its key in a body, its filter, and its header in a spreadsheet. A body may also use the Alias.
	Name, Alias string
	// Label names it on the board. With a Heading it also has a column there.
	Label, Heading string
	Example        string

	Kind     Kind
	IfAbsent Absence
	Filter   Filter
	// Format, unless zero, is the one that the store must have for a body or a filter to name it.
	Format int

	// Get and Set reach the stored member of a text or a date. Amount and Unit pick an amount's.
	Get    func(api.Cargo) string
	Set    func(*api.Cargo, string)
	Amount func(api.Size) api.Amount
	Unit   func(api.Units) string
	// input is for a field that was released with a member of its own in api.LoadInput.
	input func(*api.LoadInput) **string
}

// Kind is the type of a field's values.
type Kind int

// The kinds.
const (
	Text Kind = iota
	Date
	Amount
)

// Absence is what a POST or a PUT does if it lacks the field.
type Absence int

// Kept is right for a new field, which an older client's PUT must not clear.
const (
	Kept Absence = iota
	Cleared
	Refused
)

// Filter is how a list is narrowed to one whole text.
type Filter int

// Counted has exact totals, ignores accents, and costs each write more. It suits a name that many loads share.
const (
	Searched Filter = iota
	Counted
	NoFilter
)

// Value returns the field's value as text, or "" if it has none.
func (f *Field) Value(c api.Cargo) string {
	if f.Kind == Amount {
		return string(f.Amount(c.Size()).JSON())
	}
	return f.Get(c)
}

// Give puts a text or a date in an input.
func (f *Field) Give(in *api.LoadInput, text string) {
	if f.input != nil {
		*f.input(in) = &text
		return
	}
	if in.Others == nil {
		in.Others = &map[string]string{}
	}
	(*in.Others)[f.Name] = text
}

// Apply copies the texts and dates that an input gives.
func Apply(in api.LoadInput, c *api.Cargo) {
	for _, f := range InAPI {
		if f.input != nil && *f.input(&in) != nil {
			f.Set(c, **f.input(&in))
		} else if in.Others != nil {
			if text, given := (*in.Others)[f.Name]; given {
				f.Set(c, text)
			}
		}
	}
}

// Names returns those of some fields.
func Names(fields []*Field) []string {
	return lists.Map(fields, func(f *Field) string { return f.Name })
}

// inOrder returns some fields first, and then all others.
func inOrder(first ...int) (fields []*Field) {
	for i := range All {
		if !slices.Contains(first, i) {
			first = append(first, i)
		}
	}
	for _, i := range first {
		fields = append(fields, &All[i])
	}
	return fields
}
