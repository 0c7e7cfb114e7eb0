package api

import "fmt"

const (
	// MaxManifestBytes is the size of the largest manifest.
	MaxManifestBytes = 20 << 20

	mostProblems = 1000
	mostNotes    = 20
)

// ManifestFields returns the names of what a manifest's columns can give.
func ManifestFields() []string {
	return []string{
		"item", "weight", "volume", "reference", "origin", "destination", "creation_date", "delivery_date",
		"weight_unit", "volume_unit",
	}
}

// ManifestReport says how a manifest was read, and what became of its rows.
type ManifestReport struct {
	Rows, Created, Existing, Refused int
	DryRun                           bool
	// Rejected says that nothing was stored, because of the problems.
	Rejected bool
	// Sheet is empty unless the file is a workbook.
	Sheet    string
	Columns  []ManifestColumn
	Ignored  []string
	Problems []ManifestProblem
	// Notes are choices that were made, and that the client may want to know of.
	Notes []string
}

// ManifestColumn is the column that an attribute is read from.
type ManifestColumn struct{ Field, Header string }

// ManifestProblem is why a row is refused. Its Column is empty if it concerns none.
type ManifestProblem struct {
	Row             int
	Column, Message string
}

// Refuse counts some rows as refused, and keeps their problems if those are among the first.
func (r *ManifestReport) Refuse(rows int, problems []ManifestProblem) {
	r.Refused += rows
	r.Problems = append(r.Problems, problems[:min(len(problems), mostProblems-len(r.Problems))]...)
}

// Notef adds a note, unless there are many.
func (r *ManifestReport) Notef(format string, args ...any) {
	if len(r.Notes) < mostNotes {
		r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
	}
}
