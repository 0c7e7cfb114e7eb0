package api

import (
	"fmt"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/store"
)

const (
	// MaxManifestBytes is the size of the largest manifest.
	MaxManifestBytes = 20 << 20

	mostProblems = 1000
	mostNotes    = 20
)

// ManifestFields returns the names of what a manifest's columns could give in release 0.2.0.
//
// Deprecated: The OpenAPI document has them all.
func ManifestFields() []string {
	return strings.Fields("item weight volume reference origin destination creation_date delivery_date weight_unit volume_unit")
}

// ManifestReport says how a manifest was read, and what became of its rows.
type ManifestReport struct {
	// ID is that of the import. It is zero if nothing was stored.
	ID                               store.ID
	Rows, Created, Existing, Refused int
	// Updated is among the existing. Removed and Kept are the loads of a replaced import that the file lacks.
	Updated int
	Removal
	DryRun bool
	// Rejected says that nothing was stored, because of the problems, or the doubts of a strict import.
	Rejected bool
	// Sheet is empty unless the file is a workbook.
	Sheet   string
	Columns []ManifestColumn
	Ignored []string
	// Details has the headers of the columns that are kept as details.
	Details  []string
	Problems []ManifestProblem
	// Notes are choices that were made, and that the client may want to know of.
	Notes []string
	// Total is the sum of the rows that were read. StatedWeight is what the file gives for that, or zero.
	Total        Size
	StatedWeight Amount
	Doubts       []ManifestDoubt
	// Sample is the first rows, as they would be stored.
	Sample      []ManifestRow
	Differences []ManifestDifference
	// In a dry run, Added is the first new rows if others exist already, and Lacking the first loads to be removed.
	Added   []ManifestRow
	Lacking []store.ID
}

// Removal is what became of an import's loads that were to be deleted. Those that are aboard or delivered are kept.
type Removal struct {
	Removed int
	Kept    []store.ID
}

// Import is a manifest that has been stored.
type Import struct {
	ID      store.ID
	Created time.Time
	// File, Actor and Parameters may be empty.
	File, Actor, Parameters string
	Counts                  ImportCounts
	Replaces, ReplacedBy    store.ID
}

// ImportCounts are those of an import's report.
type ImportCounts struct {
	Rows     int `json:"rows"`
	Created  int `json:"created,omitzero"`
	Existing int `json:"existing,omitzero"`
	Refused  int `json:"refused,omitzero"`
	Updated  int `json:"updated,omitzero"`
	Removed  int `json:"removed,omitzero"`
}

// ManifestDoubt is a reading that could be wrong. It is About a parameter, and its Column may be empty.
type ManifestDoubt struct {
	About, Column, Message string
	Answers                []ManifestAnswer
}

// ManifestAnswer is a query that settles a doubt, and the total that it leads to.
// That has a volume only if the doubt is about one.
type ManifestAnswer struct {
	Query string
	Size
}

// ManifestRow is the cargo of a row. Here and elsewhere, Sheet is empty unless all sheets were asked for.
type ManifestRow struct {
	Sheet string
	Row   int
	Cargo
}

// ManifestDifference is an attribute of a load that is not what its row says.
type ManifestDifference struct {
	Sheet        string
	Row          int
	Load         store.ID
	Field        string
	Stored, Read ManifestValue
}

// ManifestValue is a text or an amount. The zero value is neither.
type ManifestValue struct {
	Text   string
	Amount Amount
}

// ManifestColumn is the column that an attribute is read from.
type ManifestColumn struct{ Field, Header string }

// ManifestProblem is why a row is refused. Its Column is empty if it concerns none.
type ManifestProblem struct {
	Row             int
	Column, Message string
	Sheet           string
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
