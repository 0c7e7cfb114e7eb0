package table

import (
	"encoding/xml"
	"regexp"
	"strings"
)

var (
	sumFunction = regexp.MustCompile(`(?i)\b(SUM|SUBTOTAL|AGGREGATE|SUMIFS?)\(`)
	// cellReference has the sheet, if it names one, and the column.
	cellReference = regexp.MustCompile(`(!?)\$?\b([A-Z]{1,3})\$?\d+\b`)
	addition      = regexp.MustCompile(`^\+?\$?[A-Z]{1,3}\$?\d+( *\+ *\$?[A-Z]{1,3}\$?\d+)+$`)
)

// formula is a cell's, if it has one.
type formula struct {
	present bool
	text    string
	// shared, unless empty, names a formula that only the first of its cells spells out.
	shared string
}

func formulaOf(element xml.StartElement) formula {
	return formula{present: true, shared: attribute(element, "si")}
}

// mostSharedSums bounds the memory of sums.
const mostSharedSums = 100_000

// sums has the shared formulas of a sheet that add up a column.
type sums map[string]bool

// addsColumn reports whether a formula adds up cells of its own column. One that adds across its row gives no total.
func (shared sums) addsColumn(f formula, column int) bool {
	if f.text == "" {
		return shared[f.shared]
	}
	if !strings.ContainsAny(f.text, "(+") || (!sumFunction.MatchString(f.text) && !addition.MatchString(f.text)) {
		return false
	}
	references := cellReference.FindAllStringSubmatch(f.text, -1)
	for _, reference := range references {
		if other, _ := ColumnIndex(reference[2]); other != column || reference[1] != "" {
			return false
		}
	}
	// A table's row of totals names its column in brackets.
	adds := len(references) > 0 || (strings.Contains(f.text, "[") && !strings.ContainsAny(f.text, "@#"))
	if adds && f.shared != "" && len(shared) < mostSharedSums {
		shared[f.shared] = true
	}
	return adds
}
