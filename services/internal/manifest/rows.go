package manifest

import (
	"crypto/sha256"
	"fmt"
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
	// packed has for each of the layout's columns and details a byte of kind and marks, the text, and a zero.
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

// from returns the row without the cells before one.
func (r row) from(f field) row {
	for ; f > 0 && r.packed != ""; f-- {
		if r.packed[0] == 0 {
			r.packed = r.packed[1:]
		} else {
			r.packed = r.packed[strings.IndexByte(r.packed, 0)+1:]
		}
	}
	return r
}

func (r row) cell(f field) table.Cell {
	rest := r.from(f).packed
	if rest == "" || rest[0] == 0 {
		return table.Cell{}
	}
	text := rest[1:strings.IndexByte(rest, 0)]
	return table.Cell{Kind: table.Kind(rest[0] & 3), Marks: table.Marks(rest[0] >> 2 & 15), Text: text}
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
	digest, scanner := sha256.New(), rowScanner{layout: l, delimited: delimited, next: followsHeader, labels: knownLabels{}}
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
		if l.isExport && isFigure(r.At(0)) {
			continue // It has an id, so none of its texts is a footer.
		}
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
