package manifest

import (
	"fmt"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// This file says in a report which column gives what.

// unfoundError names the parameters whose headers are not there, if there are any.
func (l *layout) unfoundError() error {
	if len(l.unfound) == 0 {
		return nil
	}
	headers := lists.Map(l.all, func(c *column) string { return c.header })
	problems := map[string]string{}
	for _, f := range l.unfound {
		problems["column."+f.String()] = "must be a letter such as $C, or one of the headers " + quoted(headers)
	}
	return &fault.Error{Code: fault.InvalidParameter, Fields: problems}
}

// missing returns what keeps the rows from being read.
func (l *layout) missing(o Options) (problems []api.ManifestProblem) {
	add := func(format string, args ...any) {
		problems = append(problems, api.ManifestProblem{Row: l.top.Number, Message: fmt.Sprintf(format, args...)})
	}
	for _, f := range []field{item, weight, volume} {
		if l.tied[f] {
			rivals := quoted(headersOf(l.rivals[f]))
			add("any of %s could be the %s; say which with column.%[2]s=HEADER%s", rivals, f, l.byLetter(f))
		}
	}
	if l.tied[tare] {
		add("the weight is net, and %s each have a tare; add a column with the gross, or name one with column.tare=HEADER",
			quoted(headersOf(l.rivals[tare])))
	}
	if !l.gives(o, item) && !l.tied[item] {
		add("no column was recognised as the item; name it with column.item=HEADER, or give all rows one with set.item=TEXT")
	}
	if !l.gives(o, weight) && !l.gives(o, volume) && !l.tied[weight] && !l.tied[volume] && !l.givesSides(o) {
		add("no column was recognised as a weight or a volume; name one with column.weight=HEADER or column.volume=HEADER")
	}
	if len(problems) == 0 && len(l.unfound) == 0 && l.fit == notAHeader {
		add("no row was recognised as the header; name its columns with column.item=HEADER and column.weight=HEADER")
	}
	return problems
}

// byLetter says how to choose among a field's rivals, if their headers are the same.
func (l *layout) byLetter(f field) string {
	i := slices.IndexFunc(l.rivals[f], func(c *column) bool { return l.nameOf(c) != c.header })
	if i < 0 {
		return ""
	}
	return fmt.Sprintf(", or by its letter, as in column.%s=%s", f, l.rivals[f][i].letter())
}

// describe lists the columns. Those that an amount is worked out from count only if isUsed says so.
func (l *layout) describe(report *api.ManifestReport, isUsed func(field) bool) {
	var used []*column
	for f := range fields {
		switch rivals := quoted(headersOf(l.rivals[f])); {
		case l.has(f) && (slices.Contains(tellingFields, f) || isUsed(f)):
			used = append(used, l.columns[f])
			report.Columns = append(report.Columns, api.ManifestColumn{Field: f.String(), Header: l.header(f)})
			if rivals != "" && f <= volume && !l.isChosen[f] {
				report.Notef("%s is read from %s, and not from %s; column.%[1]s chooses", f, l.pointTo(l.columns[f]), rivals)
			}
		case l.tied[f] && f > volume && f != tare:
			report.Notef("any of %s could be the %s, so none is read; column.%[2]s chooses", rivals, f)
		}
	}
	if l.hasTwin(item) && l.hasTwin(weight) {
		report.Notef("another table with the same headers stands beside this one, and is not read; import it by its letters")
	}
	report.Details = l.detailNames()
	for _, c := range l.details {
		used = append(used, c.column)
	}
	for _, c := range l.all {
		if c.header != "" && !slices.Contains(used, c) {
			report.Ignored = append(report.Ignored, c.header)
		}
	}
	if l.lastRow > l.top.Number {
		report.Notef("the header takes rows %d to %d", l.top.Number, l.lastRow)
	}
}

func (l *layout) hasTwin(f field) bool {
	return l.has(f) && len(l.where(func(c *column) bool { return c.header != "" && c.header == l.header(f) })) > 0
}

// pointTo names a column for a person.
func (l *layout) pointTo(c *column) string {
	if l.nameOf(c) == c.header {
		return fmt.Sprintf("%q", c.header)
	}
	return fmt.Sprintf("%q in %s", c.header, c.letter())
}

func (r *reading) isUsed(f field) bool {
	switch {
	case f < attributes && r.stores(f), f == tare:
		return true
	case f == quantity, f == multiplier:
		return r.forPiece[weight] || r.forPiece[volume]
	case f < attributes:
		return false
	}
	return r.fromSides
}
