package table

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/transform"
)

const (
	// longestRow bounds the memory of one row, in bytes.
	longestRow = 256 << 10
	// sampleRows is how many rows decide the likeliest separator.
	sampleRows = 50
)

var (
	// Of separators that do equally well, the earlier is less likely to be a part of the text.
	separators = []rune{'\t', ';', '|', ','}
	// separatorLine is how Excel is told the separator. It does not show that line.
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([^"\r\n\w\x00\x{80}-\x{10FFFF}])"?[ ,;\t]*(\r\n?|\n)`)
	markup        = regexp.MustCompile(`(?i)^\s*(<(\?xml|!doctype|html|table|head|meta)|\[\s*\{|\{\s*")`)
)

func openText(data []byte, charset string) (File, error) {
	d, err := decodingOf(data, charset)
	if err != nil {
		return File{}, err
	}
	start, _ := io.ReadAll(io.LimitReader(d.text(), 1000)) // Decoders replace what they cannot read.
	isBinary := func(r rune) bool { return r < '\t' }
	switch {
	case markup.Match(start):
		return File{}, UnsupportedError("HTML, XML or JSON")
	case len(slices.DeleteFunc(bytes.Runes(start), func(r rune) bool { return !isBinary(r) })) > 3+len(start)/50:
		return File{}, UnsupportedError("neither text nor a workbook")
	}
	file := File{Delimited: true, GuessedCharset: d.guessed}
	if declared := separatorLine.FindSubmatch(start); declared != nil {
		file.Sheets = []Sheet{delimited{d, rune(declared[1][0]), len(declared[0])}.sheet()}
		return file, nil
	}
	scores := map[rune]int{}
	for _, separator := range separators {
		scores[separator] = score(delimited{d, separator, 0}.sheet())
	}
	byScore := func(a, b rune) int { return cmp.Compare(scores[b], scores[a]) }
	likeliest := slices.SortedStableFunc(slices.Values(separators), byScore)
	for i, separator := range likeliest {
		if i == 0 || scores[separator] > 0 {
			file.Sheets = append(file.Sheets, delimited{d, separator, 0}.sheet())
		}
	}
	return file, nil
}

func (d decoding) text() io.Reader { return transform.NewReader(bytes.NewReader(d.data), d.decoder()) }

// score counts the first rows that are split into the same number of cells.
func score(s Sheet) (best int) {
	rowsByWidth, rows := map[int]int{}, 0
	for row, err := range s.Rows {
		rows++
		if err != nil || rows > sampleRows {
			break
		}
		if width := len(row.Cells); width > 1 {
			rowsByWidth[width]++
			best = max(best, rowsByWidth[width])
		}
	}
	return best
}

// delimited is text with one separator, after some bytes that are no row.
type delimited struct {
	decoding
	separator rune
	skipped   int
}

func (d delimited) sheet() Sheet { return Sheet{Rows: d.rows} }

func (d delimited) reader(text io.Reader, lenient bool) *csv.Reader {
	r := csv.NewReader(text)
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = d.separator, -1, lenient, true
	r.TrimLeadingSpace = d.separator != '\t' && d.separator != ' '
	return r
}

func (d delimited) rows(yield func(Row, error) bool) {
	text := d.text()
	_, _ = io.CopyN(io.Discard, text, int64(d.skipped)) // They have been read before.
	source := newLines(text)
	records := d.reader(source, true)
	for number := 1; ; number++ {
		fields, err := records.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			yield(Row{}, MalformedError{number, "it has over 256 KiB, or a quote that is not closed"})
			return
		}
		// The library passes over empty lines, which a spreadsheet counts.
		read := source.takeUpTo(records.InputOffset())
		record := bytes.TrimLeft(read, "\n")
		number += len(read) - len(record)
		if !d.closesItsQuotes(record, fields) {
			yield(Row{}, MalformedError{number, "a cell begins with a quote, and does not end with one"})
			return
		}
		row := Row{Number: number, Cells: make([]Cell, len(fields))}
		for i, field := range fields {
			row.Cells[i].Text = unescape(field)
		}
		if !row.empty() && !yield(row, nil) {
			return
		}
	}
}

// closesItsQuotes is false if the lenient reader may have joined cells or rows.
// A quote inside a cell, as in 5" pipe, is harmless.
func (d delimited) closesItsQuotes(record []byte, fields []string) bool {
	breaks := slices.ContainsFunc(fields, func(f string) bool { return strings.Contains(f, "\n") })
	if !breaks && !slices.ContainsFunc(fields, func(f string) bool { return strings.Contains(f, `"`) }) {
		return true
	}
	_, err := d.reader(bytes.NewReader(record), false).Read()
	return err == nil || (!breaks && errors.Is(err, csv.ErrBareQuote))
}

// lines gives a text with a line feed for each end of a line, and keeps what it has given of the present record.
type lines struct {
	scanner *bufio.Scanner
	// kept begins at the offset taken, and the reader has been given the first of it.
	kept  []byte
	given int
	taken int64
}

func newLines(text io.Reader) *lines {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(nil, longestRow)
	scanner.Split(splitLines)
	return &lines{scanner: scanner}
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), bytes.TrimSuffix(data, []byte{0x1a}), nil // DOS ends a file with that.
	case end < 0, end == len(data)-1 && data[end] == '\r' && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (l *lines) Read(p []byte) (int, error) {
	if l.given == len(l.kept) {
		if len(l.kept) > longestRow {
			return 0, bufio.ErrTooLong
		}
		if !l.scanner.Scan() {
			return 0, cmp.Or(l.scanner.Err(), io.EOF)
		}
		line := l.scanner.Bytes()
		// Spaces after a closing quote would keep the cell open.
		if trimmed := bytes.TrimRight(line, " "); (len(trimmed)-len(bytes.TrimRight(trimmed, `"`)))%2 == 1 {
			line = trimmed
		}
		l.kept = append(append(l.kept, line...), '\n')
	}
	n := copy(p, l.kept[l.given:])
	l.given += n
	return n, nil
}

// takeUpTo returns the text from the last offset to this one, and forgets it.
func (l *lines) takeUpTo(offset int64) []byte {
	n := int(offset - l.taken)
	taken := l.kept[:n]
	l.kept, l.given, l.taken = l.kept[n:], l.given-n, offset
	return taken
}
