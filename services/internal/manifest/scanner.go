package manifest

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

// rowScanner packs the rows in their order.
type rowScanner struct {
	*layout
	delimited bool
	above     table.Row
	places    int32
	merges    uint16
	// next has flags for the next row that is kept.
	next   flags
	buffer []byte
	labels knownLabels
}

func (s *rowScanner) scan(r table.Row) (kept row, isKept bool) {
	if r.Number <= s.lastRow || s.repeats(r) {
		if s.takesPlace(r) {
			s.places++
		}
		s.next = followsHeader
		return kept, false
	}
	kept = row{packed: s.pack(r), number: int32(r.Number), place: s.places, flags: s.next}
	s.readShape(r, &kept)
	if !kept.cell(s.main()).Is(table.Continued) {
		s.merges++
	}
	kept.merge, s.above, s.next = s.merges, r, 0
	if kept.label == plainTotal && !hasOnlyTotals(kept, aside) {
		kept.label = mentionsTotal
	}
	if s.isExport && hasValue(r.At(0)) && labelOf(r.At(0).Text) == unlabelled {
		kept.label = unlabelled
	}
	if kept.label != plainTotal || !s.beginsWithLabel(r, kept) {
		s.places++
	}
	return kept, true
}

// Stored loads are known by their place, so the rows that take one must stay the same: all
// but the header's main row, a row of units, and one that is plainly a total.

func (s *rowScanner) takesPlace(header table.Row) bool {
	isUnit := func(f field) bool { return s.has(f) && unitNamed(f, header.At(s.columns[f].index).Text) != nil }
	isMain := !slices.ContainsFunc(tellingFields, func(f field) bool {
		c := s.columns[f]
		return c != nil && strings.TrimSpace(header.At(c.index).Text) != s.top.At(c.index).Text
	})
	hasUnits := header.Number <= s.lastRow && slices.ContainsFunc(amounts, isUnit)
	return !isMain && !hasUnits
}

func (s *rowScanner) beginsWithLabel(r table.Row, kept row) bool {
	first := strings.TrimSpace(r.At(slices.IndexFunc(r.Cells, hasValue)).Text)
	return plainTotals.MatchString(first) || plainTotals.MatchString(kept.cell(item).Text)
}

// hasOnlyTotals reports whether a row has none of a load's texts beside its label.
func hasOnlyTotals(r row, least label) bool {
	for _, f := range textFields {
		c := r.cell(f)
		isSum := strings.Trim(c.Text, "0123456789.,") == "" && f != item
		if c.Text != "" && !c.Is(table.Continued) && !isSum && labelOf(c.Text) < least {
			return false
		}
	}
	return true
}

func (s *rowScanner) pack(r table.Row) string {
	s.buffer = s.buffer[:0]
	used := 0
	add := func(c table.Cell, longest int) {
		if c.Text != "" {
			s.buffer = append(s.buffer, 0x40|byte(c.Marks)<<2|byte(c.Kind))
			s.buffer = append(s.buffer, excerpt(clean(c.Text), longest+1)...)
			used = len(s.buffer) + 1
		}
		s.buffer = append(s.buffer, 0)
	}
	for _, column := range s.columns {
		var c table.Cell
		if column != nil {
			c = column.at(r)
		}
		add(c, longestText)
	}
	for _, column := range s.details {
		add(r.At(column.index), api.MaxDetailText)
	}
	return string(s.buffer[:used])
}

func (s *rowScanner) readShape(r table.Row, kept *row) {
	if r.Hidden {
		kept.flags |= isHidden
	}
	cells, digits := 0, false
	for i, c := range r.Cells {
		text := strings.TrimSpace(c.Text)
		if text == "" {
			continue
		}
		cells++
		kept.filled |= 1 << i
		digits = digits || beginsWithDigit(text)
		if s.delimited && i >= s.width() {
			kept.flags |= overflows
		}
		if c.Is(table.Sum) {
			kept.flags |= hasSum
		}
		if c.Kind == table.Text && !c.Is(table.Continued) && i < mostHeaders {
			s.readText(text, i, kept)
		}
	}
	first := r.At(slices.IndexFunc(r.Cells, hasValue))
	if (cells == 1 && s.spansAmount(r, first)) || (cells < s.width() && s.isTitle(r)) {
		kept.flags |= isBanner
	}
	if !digits && cells > 1 && namesCargo(r) {
		kept.flags |= isHeader
	}
}

func (s *rowScanner) readText(text string, index int, kept *row) {
	if !beginsWithDigit(text) && text != strings.TrimSpace(s.above.At(index).Text) && !s.isUnitColumn(index) && kept.texts < 255 {
		kept.texts++
	}
	if (strings.HasSuffix(text, ":") || strings.HasSuffix(text, "：")) && !mayBeLabel(text) {
		kept.flags |= isCaption
	}
	label := s.labels.of(text)
	kept.label = max(kept.label, label)
	if label >= summary && isPartial(parseHeading(text)) {
		kept.flags |= isSubtotal
	}
}

func (s *rowScanner) isUnitColumn(index int) bool {
	return slices.ContainsFunc(s.columns[weightUnit:tare], func(c *column) bool { return c != nil && c.index == index })
}

// width is how many cells a row of delimited text may have.
func (s *rowScanner) width() int {
	n := 0
	for _, r := range s.headerRows {
		n = max(n, len(r.Cells))
	}
	if n == 0 || n == mostHeaders {
		return 1 << 30
	}
	return max(n, len(s.upper.Cells))
}

func (s *rowScanner) spansAmount(r table.Row, first table.Cell) bool {
	amount, index := s.mainColumn(), slices.IndexFunc(r.Cells, hasValue)
	return amount != nil && index < amount.index && amount.index <= index+int(first.Covers)
}

func (s *rowScanner) isTitle(r table.Row) bool {
	same := func(a, b table.Cell) bool { return a.Text == strings.TrimSpace(b.Text) }
	return slices.ContainsFunc(s.titles, func(title table.Row) bool { return slices.EqualFunc(title.Cells, r.Cells, same) })
}

// namesCargo reports whether a row has usual names for an item and a weight.
func namesCargo(r table.Row) bool {
	names := func(f field) bool {
		return slices.ContainsFunc(r.Cells[:min(len(r.Cells), 64)], func(c table.Cell) bool {
			mayFit := len(c.Text) < 60 && (f == item || mayBeLabel(c.Text))
			return mayFit && !isForm(r) && parseHeading(c.Text).rank(f) <= byKeyWord
		})
	}
	return names(weight) && names(item)
}
