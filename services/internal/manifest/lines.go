package manifest

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
)

// Line is a row that may become a load.
type Line struct {
	api.ManifestRow
	// Place is the same only for this row of a file with the same cells, however that is read.
	Place string
	// Refused says that the row has a problem, so its cargo may lack something.
	Refused bool

	from *reading
	// isUndated says that its creation date is not the file's.
	isUndated bool
}

// Lines yields the rows in their order, each with its index.
func (m *Manifest) Lines() iter.Seq2[int, Line] {
	return func(yield func(int, Line) bool) {
		for i := range m.Report.Rows {
			if !yield(i, m.Line(i)) {
				return
			}
		}
	}
}

// Line returns the row with an index.
func (m *Manifest) Line(i int) Line {
	sheet := 0
	for ; i >= len(m.readings[sheet].lines); sheet++ {
		i -= len(m.readings[sheet].lines)
	}
	return m.lineOf(m.readings[sheet], m.readings[sheet].lines[i])
}

func (m *Manifest) lineOf(r *reading, l line) Line {
	cargo := r.cargo(l, func(string, error) {})
	cargo.SetSize(l.size)
	isUndated := cargo.CreationDate == ""
	if isUndated && cargo.DeliveryDate+cargo.Origin == "" {
		cargo.CreationDate = m.today
	}
	return Line{
		ManifestRow: api.ManifestRow{Sheet: m.sheetOf(r), Row: r.number(l), Cargo: cargo},
		Place:       r.digest + " " + strconv.Itoa(int(r.rows[l.first].place)),
		Refused:     l.refused, from: r, isUndated: isUndated,
	}
}

// Differences lists where a load is not what its row says. What the file has no column for is not compared.
func (l Line) Differences(stored api.Load) (all []api.ManifestDifference) {
	compare := func(name string, was, is api.ManifestValue) {
		if was != is {
			all = append(all, api.ManifestDifference{
				Sheet: l.Sheet, Row: l.Row, Load: stored.ID, Field: name, Stored: was, Read: is,
			})
		}
	}
	for f := range attributes {
		if l.from.stores(f) && (f != creationDate || !l.isUndated) {
			compare(f.String(), f.valueOf(stored.Cargo), f.valueOf(l.Cargo))
		}
	}
	if stored.Details == l.Details {
		return all
	}
	for _, c := range l.from.details {
		// The load may spell the name in another case. That is the same detail, unless the file has both.
		name := stored.Details.Respell(c.name)
		if name != c.name && slices.Contains(l.from.detailNames(), name) {
			name = c.name
		}
		was, is := stored.Details.Get(name), l.Details.Get(c.name)
		compare(loadfield.DetailPrefix+c.name, api.ManifestValue{Text: was}, api.ManifestValue{Text: is})
	}
	return all
}

// Problem returns one of the row's, which concerns no column.
func (l Line) Problem(message string) api.ManifestProblem {
	return api.ManifestProblem{Sheet: l.Sheet, Row: l.Row, Message: message}
}

func (f field) valueOf(c api.Cargo) api.ManifestValue {
	switch {
	case f == quantity:
		return api.ManifestValue{Amount: api.Amount(c.Quantity) * api.Unit}
	case f.isOfKind(loadfield.Amount):
		return api.ManifestValue{Amount: loadfield.All[f].Amount(c.Size())}
	}
	return api.ManifestValue{Text: cellOf(&loadfield.All[f], c).Text}
}

// Digest is the same only for a file with the same cells, however that is read.
func (m *Manifest) Digest() string {
	return strings.Join(lists.Map(m.readings, func(r *reading) string { return r.digest }), " ")
}

// Particulars returns a cargo's places, due date and details, as far as the file has columns for them.
func (m *Manifest) Particulars(c api.Cargo) string {
	r := m.readings[0]
	var texts []string
	for _, f := range []field{origin, destination, deliveryDate} {
		if r.stores(f) {
			texts = append(texts, f.valueOf(c).Text)
		}
	}
	for _, column := range r.details {
		texts = append(texts, c.Details.Get(column.name))
	}
	return strings.Join(texts, "\x00")
}
