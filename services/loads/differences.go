package loads

import (
	"fmt"
	"slices"
	"strings"
	"unique"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
)

// This file keeps what an import needs to know of the loads that it has matched, without holding them.

const (
	mostDifferences = 1000
	betweenFields   = "\n"
)

// matches is what has been found for a file's rows.
type matches struct {
	// keys has the key of each row that has no load so far, and "" for the others.
	keys []string
	// own counts the loads that came from the file before.
	own         int
	changes     []changed
	lacking     []lacking
	differences []difference
}

// changed is a load that is to be updated or taken over.
type changed struct {
	row                    int
	id, corrected, carrier store.ID
	takesOver, differs     bool
	// fields names those that differ. Most rows have the same, so they share one text.
	fields unique.Handle[string]
	// growth may be below zero.
	growth  api.Size
	problem string
}

// lacking is a load of a replaced import that no row has taken.
type lacking struct {
	id, corrected store.ID
	isWaiting     bool
}

type difference struct {
	api.ManifestDifference
	index int
}

func (m *matches) countMissing() (n int) {
	for _, key := range m.keys {
		if key != "" {
			n++
		}
	}
	return n
}

// compare notes how a load differs from its row.
func (r *importRun) compare(row int, line manifest.Line, l *load, takesOver bool) {
	var differences []api.ManifestDifference
	if !line.Refused {
		differences = line.Differences(api.Load{ID: l.ID, Cargo: l.Cargo})
	}
	for _, d := range differences {
		r.differences = append(r.differences, difference{d, row})
	}
	if len(r.differences) > 2*mostDifferences {
		r.keepFirstDifferences(mostDifferences + 1)
	}
	m := changed{row: row, id: l.ID, corrected: l.Corrected, carrier: l.Carrier, takesOver: takesOver}
	m.differs = len(differences) > 0 && (r.options.Update || r.replaced != nil)
	if m.differs {
		m.foresee(l.Cargo, line.Cargo, lists.Map(differences, func(d api.ManifestDifference) string { return d.Field }))
	}
	if m.differs || m.takesOver {
		r.changes = append(r.changes, m)
	}
}

func (m *changed) foresee(stored, read api.Cargo, fields []string) {
	updated := stored
	correction{Fields: fields, Cargo: read}.copyFields(&updated)
	m.fields = unique.Make(strings.Join(fields, betweenFields))
	before, after := stored.Size(), updated.Size()
	m.growth = api.Size{Weight: after.Weight - before.Weight, Volume: after.Volume - before.Volume}
	if err := updated.Details.CheckCount(); err != nil {
		m.problem = fmt.Sprintf("with those that its load %d has, %v", m.id, err)
	}
}

func (m *matches) keepFirstDifferences(n int) {
	slices.SortStableFunc(m.differences, func(a, b difference) int { return a.index - b.index })
	m.differences = m.differences[:min(len(m.differences), n)]
}

func (r *importRun) reportDifferences() {
	if len(r.differences) > mostDifferences {
		r.report.Notef("only the first 1,000 differences are listed")
	}
	r.keepFirstDifferences(mostDifferences)
	for _, d := range r.differences {
		r.report.Differences = append(r.report.Differences, d.ManifestDifference)
	}
}
