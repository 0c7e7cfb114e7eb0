package manifest

import (
	"iter"
	"strconv"
	"time"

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
	cargo := r.cargo(l, func(field, error) {})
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

// Differences lists where a load is not what its row says. A field that the file has no column for is not compared.
func (l Line) Differences(stored api.Load) (all []api.ManifestDifference) {
	for f := range attributes {
		isRead := l.from.gives(l.from.options, f) || (f == volume && l.from.fromSides)
		if !isRead || (f == creationDate && l.isUndated) {
			continue
		}
		if was, is := f.valueOf(stored.Cargo), f.valueOf(l.Cargo); was != is {
			all = append(all, api.ManifestDifference{
				Sheet: l.Sheet, Row: l.Row, Load: stored.ID, Field: f.String(), Stored: was, Read: is,
			})
		}
	}
	return all
}

func (f field) valueOf(c api.Cargo) api.ManifestValue {
	if f.isOfKind(loadfield.Amount) {
		return api.ManifestValue{Amount: loadfield.All[f].Amount(c.Size())}
	}
	return api.ManifestValue{Text: cellOf(&loadfield.All[f], c).Text}
}

// isoDate gives YYYY-MM-DD also for a date that was sent as M/D/YYYY.
func isoDate(date string) string {
	if day, err := time.Parse("1/2/2006", date); err == nil {
		return day.Format(time.DateOnly)
	}
	return date
}
