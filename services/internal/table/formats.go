package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// numberFormat is what a cell's format adds to the meaning of its number.
type numberFormat struct {
	date bool
	// digits is the width to which a whole number is filled with zeros.
	digits int
	unit   string
}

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
	w.formats = make([]numberFormat, min(len(styles.Cells), excelize.MaxCellStyles))
	for i := range w.formats {
		id := styles.Cells[i].Format
		format, isCustom := custom[id]
		if !isCustom {
			// ECMA-376 gives these ids to dates, those from 27 in East Asian locales.
			format.date = (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58)
		}
		w.formats[i] = format
	}
	return nil
}

var (
	// literal is text that a format shows as it is, and decoration is its colours, conditions and padding.
	literal    = regexp.MustCompile(`"[^"]*"|\\.`)
	decoration = regexp.MustCompile(`\[[^\]]*\]|[_*].|(?i:general)`)
)

func parseFormat(code string) (f numberFormat) {
	code, _, _ = strings.Cut(code, ";")
	bare := decoration.ReplaceAllString(literal.ReplaceAllString(code, ""), "")
	if strings.ContainsAny(bare, "dDyY") || strings.Contains(strings.ToLower(bare), "mmm") {
		return numberFormat{date: true}
	}
	if strings.Trim(code, "0") == "" {
		f.digits = len(code)
	}
	shown := strings.Join(literal.FindAllString(code, -1), "")
	f.unit = strings.TrimSpace(strings.NewReplacer(`"`, "", `\`, "").Replace(shown))
	if !strings.ContainsFunc(f.unit, isLetter) || len(f.unit) > 20 {
		f.unit = ""
	}
	return f
}

func isLetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

// number returns the cell for a stored number.
func (w *workbook) number(stored string, style int) Cell {
	n, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		return Cell{Text: stored}
	}
	var format numberFormat
	if style >= 0 && style < len(w.formats) {
		format = w.formats[style]
	}
	if day, ok := dayOfSerial(n, w.date1904); format.date && ok {
		return Cell{day.Format(time.DateOnly), Date}
	}
	text := strconv.FormatFloat(significant(n), 'f', -1, 64)
	if n >= 0 && n == math.Trunc(n) {
		text = strings.Repeat("0", max(min(format.digits, 30)-len(text), 0)) + text
	}
	return Cell{strings.TrimSpace(text + " " + format.unit), Number}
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
	// A time within half a second of midnight is shown as the next day.
	day, err := excelize.ExcelDateToTime(math.Floor(serial+0.5/86400), date1904)
	return day, err == nil
}
