package table

import (
	"math"
	"strconv"
	"strings"
	"time"
)

type stylesPart struct {
	Custom []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func (w *workbook) readFormats(part string) error {
	var styles stylesPart
	if w.parts[part] == nil {
		return nil
	}
	if err := w.decode(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	w.formats = make([]numberFormat, min(len(styles.Cells), stylesInBook))
	for i := range w.formats {
		id := styles.Cells[i].Format
		format, isCustom := custom[id]
		if !isCustom {
			// ECMA-376 gives these ids to dates, those from 27 in East Asian locales. Excel has some more for money.
			date := (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58)
			format = numberFormat{{date: date, money: (id >= 5 && id <= 8) || id == 42 || id == 44}}
		}
		w.formats[i] = format
	}
	return nil
}

// number returns the cell for a stored number.
func (w *workbook) number(stored string, style int) Cell {
	n, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		return Cell{Text: stored}
	}
	var format section
	if style >= 0 && style < len(w.formats) {
		format = w.formats[style].sectionFor(n)
	}
	if day, ok := dayOfSerial(n, w.date1904); format.date && ok {
		return Cell{Text: day.Format(time.DateOnly), Kind: Date}
	}
	// The digits that the format rounds away are kept.
	text := strconv.FormatFloat(significant(n/math.Pow10(format.scale)), 'f', -1, 64)
	if n >= 0 && n == math.Trunc(n) {
		text = strings.Repeat("0", max(min(format.digits, 30)-len(text), 0)) + text
	}
	cell := Cell{Text: strings.TrimSpace(text + " " + format.unit), Kind: Number}
	if format.money {
		cell.Marks |= Money
	}
	if format.scale > 0 {
		cell.Marks |= Scaled
	}
	return cell
}

// significant keeps the 15 digits that a spreadsheet shows, so that 14.300000000000001 is 14.3.
func significant(n float64) float64 {
	if n == math.Trunc(n) {
		return n
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(n, 'e', 14, 64), 64) // It has just been written.
	return rounded
}

// dayOfSerial reads a spreadsheet's count of days.
func dayOfSerial(serial float64, date1904 bool) (time.Time, bool) {
	const year9999 = 2_957_000
	if serial < 1 || serial > year9999 {
		return time.Time{}, false
	}
	zero := serialZero
	if date1904 {
		zero = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	// A time within half a second of midnight is shown as the next day.
	return zero.AddDate(0, 0, int(serial+0.5/86400)), true
}
