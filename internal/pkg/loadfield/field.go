package loadfield

import (
	"cmp"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
)

// Field is something that clients say of a load. The zero values are those of an optional text.
type Field struct {
	// Name is its key in a body, its filter, and its header in a spreadsheet. A body may also use the Alias.
	Name, Alias string
	// Label names it on the board. With a Heading its column there is shown from the start.
	Label, Heading string
	Example        string

	Kind     Kind
	IfAbsent Absence
	Filter   Filter
	// Format, unless zero, is the one that the store must have for a body or a filter to name it.
	Format int

	// Get and Set reach the stored member of all but an amount. Amount and Unit pick an amount's.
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
	// Count is a whole number, which Get and Set have as its digits.
	Count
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

// IsNumber reports whether the field's values are numbers in JSON and in a spreadsheet.
func (f *Field) IsNumber() bool { return f.Kind == Amount || f.Kind == Count }

// Day returns a date's value as YYYY-MM-DD, also if it was sent as M/D/YYYY.
func (f *Field) Day(c api.Cargo) string {
	date := f.Get(c)
	if strings.Contains(date, "/") {
		day, _ := days.Parse(date) // Only a damaged record has one that is no date.
		return cmp.Or(day, date)
	}
	return date
}

// Copy gives a cargo the value that another has.
func (f *Field) Copy(from api.Cargo, to *api.Cargo) {
	switch f {
	case &All[Weight]:
		to.Weight, to.Exact.Weight = from.Weight, from.Exact.Weight
	case &All[Volume]:
		to.Volume, to.Exact.Volume = from.Volume, from.Exact.Volume
	default:
		f.Set(to, f.Get(from))
	}
}

// Give puts a text, a date or a count in an input.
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

// Apply copies the fields that an input gives, but for the amounts.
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

// Named returns the field with a name, or nil.
func Named(name string) *Field {
	for i := range All {
		if All[i].Name == name {
			return &All[i]
		}
	}
	return nil
}

// DetailPrefix comes before a detail's name, where that stands among the fields' names.
const DetailPrefix = "detail."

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
