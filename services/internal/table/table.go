// Package table reads and writes tables as spreadsheets save them: delimited text and XLSX.
// It holds no more than the file and one row, needs no temporary folder, and knows nothing of what a table is about.
package table

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Kind says what a spreadsheet knows of a cell. In delimited text every cell is Text.
type Kind byte

// The kinds of cell.
const (
	Text Kind = iota
	// A Number has a point before its decimals, and after it any unit that its format shows.
	Number
	// A Date is YYYY-MM-DD.
	Date
	// Failed is a formula's error, or a formula with no stored value.
	Failed
)

// Marks is a set of what else a workbook says of a cell.
type Marks byte

// The marks.
const (
	// A Continued cell is merged with the one above, and has its value.
	Continued Marks = 1 << iota
	// A Sum is a formula that adds up cells of its own column.
	Sum
	// Money has the sign of a currency in its format.
	Money
	// A Scaled number is shown smaller than it is stored, such as in thousands.
	Scaled
)

// Cell is one value. The zero value is an empty cell.
type Cell struct {
	Text  string
	Kind  Kind
	Marks Marks
	// Covers is how many columns to its right are merged with it.
	Covers uint16
}

// Is reports whether the cell has a mark.
func (c Cell) Is(mark Marks) bool { return c.Marks&mark != 0 }

// These are the limits of a workbook.
const (
	rowsInSheet    = 1 << 20
	columnsInSheet = 1 << 14
	stylesInBook   = 65_430
)

// ColumnIndex returns the column that letters name, with A as 0.
func ColumnIndex(letters string) (index int, ok bool) {
	number := 0
	for _, letter := range strings.ToUpper(letters) {
		number = number*26 + int(letter-'A'+1)
		if letter < 'A' || letter > 'Z' || number > columnsInSheet {
			return 0, false
		}
	}
	return number - 1, number > 0
}

// ColumnLetters is the reverse of ColumnIndex.
func ColumnLetters(index int) (letters string) {
	for ; index >= 0; index = index/26 - 1 {
		letters = string(rune('A'+index%26)) + letters
	}
	return letters
}

// Row is a row that has a value.
type Row struct {
	// Number is the one that a spreadsheet shows.
	Number int
	Cells  []Cell
	Hidden bool
}

// At returns the cell of a column, which is empty if the row is shorter.
func (r Row) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

func (r Row) empty() bool {
	return !slices.ContainsFunc(r.Cells, func(c Cell) bool { return strings.TrimSpace(c.Text) != "" })
}

// Sheet is a workbook's sheet, or one way to split delimited text.
type Sheet struct {
	Name   string
	Hidden bool
	// Rows can be read any number of times.
	Rows iter.Seq2[Row, error]
}

// File is a file that has been opened.
type File struct {
	// Sheets of delimited text have no names. There is one for each separator that it may have, the likeliest first.
	Sheets    []Sheet
	Delimited bool
	// GuessedCharset says that some bytes were not UTF-8, and were taken for Windows-1252. See Doubtful.
	GuessedCharset bool
}

// UnsupportedError says what a file is that holds no table which can be read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return "it is " + string(e) }

// TooLargeError says which limit a file is past.
type TooLargeError string

func (e TooLargeError) Error() string { return string(e) }

// MalformedError says where a file cannot be read on. Its Row is zero if that is not known.
type MalformedError struct {
	Row     int
	Problem string
}

func (e MalformedError) Error() string { return fmt.Sprintf("row %d: %s", e.Row, e.Problem) }

// Open tells a file's kind by its content. Charset, unless empty, is that of text that has no byte-order mark.
func Open(data []byte, charset string) (File, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return openWorkbook(data)
	}
	if what := otherKind(data); what != "" {
		return File{}, UnsupportedError(what)
	}
	return openText(data, charset)
}

const compoundFile = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

var signatures = map[string]string{
	"%PDF-": "a PDF", "\x1f\x8b": "compressed with gzip", "\x89PNG": "a picture", "\xff\xd8\xff": "a picture",
	"7z\xbc\xaf": "a 7-Zip archive", "Rar!\x1a": "a RAR archive", `{\rtf`: "a text document",
}

// otherKind names a file that its first bytes show to be no table, or returns "".
func otherKind(data []byte) string {
	// A compound file names its parts in UTF-16.
	has := func(part string) bool {
		return bytes.Contains(data, []byte(strings.Join(strings.Split(part, ""), "\x00")))
	}
	if bytes.HasPrefix(data, []byte(compoundFile)) {
		switch {
		case has("EncryptedPackage"):
			return "an encrypted workbook, which needs its password removed"
		case has("WordDocument"):
			return "a Word document"
		}
		return "a legacy .xls workbook"
	}
	for signature, what := range signatures {
		if bytes.HasPrefix(data, []byte(signature)) {
			return what
		}
	}
	return ""
}
