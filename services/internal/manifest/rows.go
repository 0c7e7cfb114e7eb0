package manifest

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/marina-freight/marina/services/internal/table"
)

const (
	mostRows = 100_000
	// mostKept bounds the memory of the cells that are read, in bytes.
	mostKept = 32 << 20
	// longestText is the limit of a load's texts, in characters.
	longestText = 100
	// footerRows is how many of the last rows are kept whole.
	footerRows = 30

	errTooManyRows = table.TooLargeError("it has over 100,000 rows")
)

// source is a sheet's rows below its header. They can be read in several ways without the file.
type source struct {
	*layout
	rows     []row
	lastRows []table.Row
	// digest is that of all the cells.
	digest string
}

// row is the cells of a row that are read, and the shape of the others.
type row struct {
	// packed has for each of the layout's columns a byte of kind and marks, the text, and a zero.
	// As one text they take a third of the memory.
	packed string
	// filled has a bit for each of the first columns that has something.
	filled uint64
	number int32
	// place tells it from the file's other rows, whichever of them are taken for loads.
	place int32
	// merge is the same for the rows that share one merged amount.
	merge uint16
	// texts counts the cells with a text other than the one above.
	texts uint8
	label label
	flags flags
}

type flags uint16

const (
	isHidden flags = 1 << iota
	// overflows says that a row has more cells than the header.
	overflows
	// isBanner says that its one cell is merged across the table, or is a title again.
	isBanner
	isSubtotal
	// hasSum says that a cell is a formula that adds up its column.
	hasSum
	// followsHeader says that the header, or the header again, is just above.
	followsHeader
	// isCaption says that a text ends with a colon, and is not about weight.
	isCaption
	// isHeader says that it names an item and an amount, as another table's header would.
	isHeader
)

func (r row) is(f flags) bool { return r.flags&f != 0 }

func (r row) cell(f field) table.Cell {
	rest := r.packed
	for range f {
		rest = rest[strings.IndexByte(rest, 0)+1:]
	}
	if rest == "" || rest[0] == 0 {
		return table.Cell{}
	}
	return table.Cell{Kind: table.Kind(rest[0] & 3), Marks: table.Marks(rest[0] >> 2 & 15), Text: rest[1:strings.IndexByte(rest, 0)]}
}

// budget is what the sheets of one file have kept so far.
type budget struct{ rows, loads, bytes int }

func (b *budget) take(r row) error {
	b.rows++
	b.bytes += len(r.packed)
	if r.label < summary {
		b.loads++
	}
	switch {
	case b.loads > mostRows+mostRows/10 || b.rows > 2*mostRows+footerRows: // Some may be totals or footers.
		return errTooManyRows
	case b.bytes > mostKept:
		return table.TooLargeError("the columns that are read have over 32 MB of text")
	}
	return nil
}

// readRows keeps the rows below the header.
func readRows(l *layout, delimited bool, spent *budget) (*source, error) {
	s := &source{layout: l}
	digest, scanner := sha256.New(), rowScanner{layout: l, delimited: delimited, next: followsHeader}
	var cells []byte
	for r, err := range l.sheet.Rows {
		if err != nil {
			return nil, err
		}
		if r.Number < l.top.Number {
			continue
		}
		cells = appendCells(cells[:0], r)
		digest.Write(cells)
		kept, isKept := scanner.scan(r)
		if !isKept {
			continue
		}
		if err := spent.take(kept); err != nil {
			return nil, err
		}
		s.rows = append(s.rows, kept)
		r.Cells = r.Cells[:min(len(r.Cells), mostHeaders)]
		s.lastRows = append(s.lastRows[max(len(s.lastRows)+1-footerRows, 0):], r)
	}
	s.digest = fmt.Sprintf("%x", digest.Sum(nil))
	l.sheet.Rows = nil // The file is no longer needed.
	return s, nil
}

// appendCells gives the bytes that a row adds to the digest. Stored loads are known by it, so they must stay as they are.
func appendCells(to []byte, r table.Row) []byte {
	for i, c := range r.Cells {
		if text := strings.TrimSpace(c.Text); text != "" && !c.Is(table.Continued) {
			to = append(append(utf8.AppendRune(to, rune(i)), text...), 0)
		}
	}
	return append(to, '\n')
}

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
	isMain := !slices.ContainsFunc(s.columns[:quantity], func(c *column) bool {
		return c != nil && strings.TrimSpace(header.At(c.index).Text) != s.top.At(c.index).Text
	})
	return !isMain && !(header.Number <= s.lastRow && slices.ContainsFunc(amounts, isUnit))
}

func (s *rowScanner) beginsWithLabel(r table.Row, kept row) bool {
	first := strings.TrimSpace(r.At(slices.IndexFunc(r.Cells, hasValue)).Text)
	return plainTotals.MatchString(first) || plainTotals.MatchString(kept.cell(item).Text)
}

// hasOnlyTotals reports whether a row has none of a load's texts beside its label.
func hasOnlyTotals(r row, least label) bool {
	for _, f := range []field{item, reference, origin, destination} {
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
	for _, column := range s.columns {
		if column != nil && r.At(column.index).Text != "" {
			c := r.At(column.index)
			s.buffer = append(s.buffer, 0x40|byte(c.Marks)<<2|byte(c.Kind))
			s.buffer = append(s.buffer, excerpt(clean(c.Text), longestText+1)...)
			used = len(s.buffer) + 1
		}
		s.buffer = append(s.buffer, 0)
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
	if first := r.At(slices.IndexFunc(r.Cells, hasValue)); (cells == 1 && s.spansAmount(r, first)) || (cells < s.width() && s.isTitle(r)) {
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
	label := labelOf(text)
	kept.label = max(kept.label, label)
	if label >= summary && isPartial(parseHeading(text)) {
		kept.flags |= isSubtotal
	}
}

func (s *rowScanner) isUnitColumn(index int) bool {
	return slices.ContainsFunc(s.columns[weightUnit:quantity], func(c *column) bool { return c != nil && c.index == index })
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
			return len(c.Text) < 60 && (f == item || mayBeLabel(c.Text)) && !isForm(r) && parseHeading(c.Text).rank(f) <= byKeyWord
		})
	}
	return names(weight) && names(item)
}
