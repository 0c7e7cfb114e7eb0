package table

import (
	"bufio"
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// mostMerges bounds the memory of a sheet's merged ranges.
const mostMerges = 1_000_000

// merge is a range of merged cells. Its rows count from 1, and its columns from 0.
type merge struct{ top, bottom, left, right int32 }

var mergeElement = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']`)

func (w *workbook) mergesOf(part string) ([]merge, error) {
	if w.mergesPart != part {
		merges, err := w.readMerges(part)
		if err != nil {
			return nil, err
		}
		w.merges, w.mergesPart = merges, part
	}
	return w.merges, nil
}

// readMerges returns a sheet's merged ranges, from the top. They are listed after the rows,
// so it looks through the bytes first, which takes a tenth of the time that decoding does.
func (w *workbook) readMerges(part string) (merges []merge, err error) {
	r, err := w.open(part)
	if err != nil {
		return nil, err
	}
	elements := bufio.NewReaderSize(r, 32<<10)
	for err == nil || err == bufio.ErrBufferFull { //nolint:errorlint // It is not wrapped.
		var element []byte
		element, err = elements.ReadSlice('<') // Reading the rows finds any damage.
		if len(element) < len(`mergeCell ref="A1:A2"`) || !bytes.Contains(element, []byte("mergeCell")) {
			continue
		}
		if corners := mergeElement.FindSubmatch(element); corners != nil {
			merges = append(merges, mergeOf(corners[1:]))
		}
		if len(merges) > mostMerges {
			return nil, TooLargeError("it is a workbook with over 1,000,000 merged ranges in a sheet")
		}
	}
	slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	return merges, nil
}

func mergeOf(corners [][]byte) merge {
	column := func(letters []byte) int32 { n, _ := ColumnIndex(string(letters)); return int32(n) }
	row := func(digits []byte) int32 { n, _ := strconv.Atoi(string(digits)); return int32(n) }
	return merge{left: column(corners[0]), top: row(corners[1]), right: column(corners[2]), bottom: row(corners[3])}
}

// merger gives each row, in their order, the cells that are merged into it from above.
type merger struct {
	ahead []merge
	// open has the ranges that reach further down, one to a column.
	open map[int32]openMerge
}

type openMerge struct {
	bottom int32
	cell   Cell
}

func (m *merger) fill(row *Row) {
	for column, open := range m.open {
		if int(open.bottom) < row.Number {
			delete(m.open, column)
		} else {
			row.set(int(column), open.cell)
		}
	}
	for len(m.ahead) > 0 && int(m.ahead[0].top) <= row.Number {
		m.begin(m.ahead[0], row)
		m.ahead = m.ahead[1:]
	}
}

func (m *merger) begin(merged merge, row *Row) {
	if int(merged.top) != row.Number || strings.TrimSpace(row.At(int(merged.left)).Text) == "" {
		return
	}
	cell := &row.Cells[merged.left]
	cell.Covers = uint16(max(merged.right-merged.left, 0))
	if merged.bottom > merged.top {
		below := *cell
		below.Marks |= Continued
		m.open[merged.left] = openMerge{merged.bottom, below}
	}
}
