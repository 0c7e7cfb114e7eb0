package manifest

import (
	"crypto/sha256"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/services/internal/table"
)

const (
	mostRows = 100_000
	// mostKept bounds the memory of the cells that are read, in bytes.
	mostKept = 32 << 20
	// longestText is the limit of a load's texts, in characters.
	longestText = 100
)

// row is the cells of a row that give a load. They are one text, which takes a third of the memory.
type row struct {
	number int
	// packed has each field's kind and text, and a zero after it.
	packed string
	// overflows says that it has more cells than the header, and labelled that one says "Total".
	overflows, labelled bool
}

type cells [fields]table.Cell

func (r row) cells() (all cells) {
	rest := r.packed
	for f := range fields {
		var cell string
		cell, rest, _ = strings.Cut(rest, "\x00")
		all[f] = table.Cell{Kind: table.Kind(cell[0] - '0'), Text: cell[1:]}
	}
	return all
}

var (
	totalWords = `(grand |sub[- ]?)?totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|` +
		`totaal|totale|totalt|total general|合計|合计|итого`
	// totalLabel is a label alone, and totalStart may be an item, such as a total station.
	totalLabel = regexp.MustCompile(`(?i)^(` + totalWords + `)\s*(:|\(.*\))?$`)
	totalStart = regexp.MustCompile(`(?i)^(` + totalWords + `)\b`)
)

// readRows keeps the rows below the header, and a digest of all their cells.
func (m *Manifest) readRows(delimited bool) error {
	digest, kept := sha256.New(), 0
	for r, err := range m.layout.sheet.Rows {
		if err != nil {
			return err
		}
		if r.Number < m.layout.row {
			continue
		}
		for i, c := range r.Cells {
			if text := strings.TrimSpace(c.Text); text != "" {
				_, _ = io.WriteString(digest, string(rune(i))+text+"\x00") // A hash does not fail.
			}
		}
		_, _ = io.WriteString(digest, "\n")
		if r.Number == m.layout.row || m.layout.repeats(r) {
			continue
		}
		packed := m.layout.pack(r, delimited)
		if m.takeAsUnits(packed) || m.takeAsTotals(packed) {
			continue
		}
		m.rows = append(m.rows, packed)
		kept += len(packed.packed)
		// One more may be a row of totals with no label.
		if len(m.rows) > mostRows+1 {
			return errTooManyRows
		}
		if kept > mostKept {
			return table.TooLargeError("the columns that are read have over 32 MB of text")
		}
	}
	m.digest = fmt.Sprintf("%x", digest.Sum(nil))
	return nil
}

const errTooManyRows = table.TooLargeError("it has over 100,000 rows")

// repeats reports whether a row is the header again, as on each printed page.
func (l *layout) repeats(r table.Row) bool {
	for f := range fields {
		if l.has(f) && strings.TrimSpace(r.At(l.columns[f]).Text) != l.header(f) {
			return false
		}
	}
	return true
}

func (l *layout) pack(r table.Row, delimited bool) row {
	var packed []byte
	for _, column := range l.columns {
		c := r.At(column)
		packed = append(packed, '0'+byte(c.Kind))
		packed = append(packed, excerpt(clean(c.Text), longestText+1)...)
		packed = append(packed, 0)
	}
	hasValue := func(c table.Cell) bool { return strings.TrimSpace(c.Text) != "" }
	first := strings.TrimSpace(r.At(slices.IndexFunc(r.Cells, hasValue)).Text)
	beyond := r.Cells[min(len(l.headers), len(r.Cells)):]
	return row{
		number: r.Number, packed: string(packed), labelled: totalLabel.MatchString(first),
		overflows: delimited && len(l.headers) < mostHeaders && slices.ContainsFunc(beyond, hasValue),
	}
}

// takeAsUnits notes the units of a first row that has nothing else under the amounts.
func (m *Manifest) takeAsUnits(r row) bool {
	if len(m.rows) > 0 {
		return false
	}
	c, found := r.cells(), map[field]*unit{}
	for _, f := range amounts {
		if u := unitNamed(f, c[f].Text); u != nil {
			found[f] = u
		} else if strings.Trim(c[f].Text, "-") != "" {
			return false
		}
	}
	for f, u := range found {
		m.columnUnits[f] = u
	}
	return len(found) > 0
}

// takeAsTotals passes over a row that says "Total", and has no other text of a load.
func (m *Manifest) takeAsTotals(r row) bool {
	if !r.labelled && !totalLabel.MatchString(r.cells()[item].Text) {
		return false
	}
	if !onlyTotals(r.cells(), totalLabel) {
		return false
	}
	m.noteTotals(r)
	return true
}

func onlyTotals(c cells, label *regexp.Regexp) bool {
	for _, f := range []field{item, reference, origin, destination} {
		isSum := strings.Trim(c[f].Text, "0123456789.,") == "" && f != item
		if c[f].Text != "" && !label.MatchString(c[f].Text) && !isSum {
			return false
		}
	}
	return true
}

func (m *Manifest) noteTotals(r row) {
	m.Report.Notef("row %d has totals, and is not a load", r.number)
}

// clean puts a text on one line, as the API stores it.
func clean(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
	if strings.ContainsAny(text, "\r\n\t\v\x00") {
		text = strings.Join(strings.Fields(strings.ReplaceAll(text, "\x00", " ")), " ")
	}
	return norm.NFC.String(text)
}

// excerpt returns at most some characters of a text, and an ellipsis if it has more.
func excerpt(text string, most int) string {
	if len(text) <= most || utf8.RuneCountInString(text) <= most {
		return text
	}
	return fmt.Sprintf("%.*s…", most, text)
}
