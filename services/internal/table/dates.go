package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

// Order says which comes first in a date such as 03/04/2026.
type Order string

// The orders.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
)

// monthNames are in English, German, Dutch, Norwegian, French, Spanish, Italian and Portuguese.
var monthNames = [12]string{
	"january januar jänner januari janvier enero gennaio janeiro",
	"february februar februari février fevrier febrero febbraio fevereiro",
	"march märz mrz maart mrt mars marzo março",
	"april avril abril aprile",
	"may mai mei mayo maggio maio",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august augustus août aout agosto",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember desember décembre decembre diciembre dicembre dezembro",
}

// months has the names and their beginnings. One that two months share, as jui, has zero.
var months = func() map[string]time.Month {
	found := map[string]time.Month{}
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			for letters := []rune(name); len(letters) >= 3; letters = letters[:len(letters)-1] {
				month := time.Month(i + 1)
				if other, taken := found[string(letters)]; taken && other != month {
					month = 0
				}
				found[string(letters)] = month
			}
		}
	}
	return found
}()

var (
	timeOfDay = regexp.MustCompile(`(\s+|t)\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|gmt)?([-+]\d\d:?\d*)?$`)
	// timeSlot is a day with a time, and after a dash another time, with or without its day.
	timeSlot  = regexp.MustCompile(`^(.+[\st]\d\d?:\d\d(?::\d\d)?\s*(?:[ap]m)?)(?:\s+(?:-|to)\s+|\s*[–—~/]\s*)(.*\d:\d\d.*)$`)
	onlyTime  = regexp.MustCompile(`^\d\d?:\d\d(:\d\d)?\s*([ap]m)?$`)
	datePart  = regexp.MustCompile(`\d+|\pL+`)
	dateShape = regexp.MustCompile(`^\pL|^\d+([-/. ,]|\pL)`)
	fillers   = strings.Fields(`st nd rd th er of de del 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun
		monday tuesday wednesday thursday friday saturday sunday`)
	dotted = regexp.MustCompile(`^\d\d?\. ?\d\d?\. ?\d`)
	serial = regexp.MustCompile(`^[2-7]\d{4}(\.\d+)?$`)
)

// Dotted reports whether a cell is a date such as 03.04.2026, which hardly anyone writes with the month first.
func (c Cell) Dotted() bool { return dotted.MatchString(c.Text) }

// Day reads a cell as a date that is written in one order, and returns it as YYYY-MM-DD. Any time of day is dropped.
func (c Cell) Day(order Order) (string, bool) {
	if day, err := time.Parse(time.DateOnly, c.Text); err == nil {
		return c.Text, plausible(day.Year())
	}
	text := strings.TrimSpace(strings.ToLower(norm.NFKC.String(c.Text)))
	if serial.MatchString(text) {
		days, _ := strconv.ParseFloat(text, 64) // The pattern has matched.
		day, ok := dayOfSerial(days, false)
		return day.Format(time.DateOnly), ok
	}
	if strings.Count(text, ":") > 1 && timeSlot.MatchString(text) {
		slot := timeSlot.FindStringSubmatch(text)
		return dayOfSlot(slot[1], slot[2], order)
	}
	text = timeOfDay.ReplaceAllString(text, "")
	if day, err := time.Parse("20060102", text); err == nil {
		return day.Format(time.DateOnly), plausible(day.Year())
	}
	parts := slices.DeleteFunc(datePart.FindAllString(text, 9), func(part string) bool { return slices.Contains(fillers, part) })
	if c.Kind != Text || len(parts) != 3 || !dateShape.MatchString(text) {
		return "", false
	}
	switch {
	case len(parts[0]) == 4 && months[parts[0]] == 0:
		return dayOf(parts[0], parts[1], parts[2])
	case months[parts[0]] != 0, order == MonthFirst && months[parts[1]] == 0:
		return dayOf(parts[2], parts[0], parts[1])
	}
	return dayOf(parts[2], parts[1], parts[0])
}

// dayOfSlot reads a slot that begins and ends on one day.
func dayOfSlot(from, to string, order Order) (string, bool) {
	day, ok := Cell{Text: from}.Day(order)
	if onlyTime.MatchString(to) {
		return day, ok
	}
	end, _ := Cell{Text: to}.Day(order)
	return day, ok && end == day
}

func dayOf(yearText, monthText, dayText string) (string, bool) {
	year, err := strconv.Atoi(yearText)
	if err != nil {
		return "", false
	}
	if len(yearText) == 2 {
		year = 1970 + (year+30)%100
	}
	// What is no number is zero, which no date has.
	day, _ := strconv.Atoi(dayText)
	number, _ := strconv.Atoi(monthText)
	month := max(time.Month(number), months[monthText])
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return date.Format(time.DateOnly), plausible(year) && date.Month() == month && date.Day() == day
}

func plausible(year int) bool { return year >= 1000 && year <= 9999 }
