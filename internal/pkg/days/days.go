// Package days reads dates and time zones.
package days

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
	_ "time/tzdata" // The image has no zones of its own.
)

// Zone returns the time zone with an IANA name, or UTC for none.
func Zone(name string) (*time.Location, error) {
	if known, ok := zones.Load(name); ok {
		return known.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || zone == time.Local {
		return nil, fmt.Errorf("%.60q is not a time zone; give an IANA name such as Europe/Oslo", name)
	}
	zones.Store(name, zone)
	return zone, nil
}

// zones lets thousands of tenants share the rules of one.
var zones sync.Map

// Parse reads a date in either of the API's spellings, and returns it as YYYY-MM-DD.
func Parse(date string) (string, error) {
	for _, layout := range []string{time.DateOnly, "1/2/2006"} {
		if day, err := time.Parse(layout, date); err == nil {
			return day.Format(time.DateOnly), nil
		}
	}
	return "", errors.New("must be a date that exists, as YYYY-MM-DD or M/D/YYYY")
}

// Range is the days from First to Last, as YYYY-MM-DD. An empty one is no limit.
type Range struct{ First, Last string }

// Has reports whether a day is in the range. An empty day is in none but the zero Range.
func (r Range) Has(day string) bool {
	return r == Range{} || (day != "" && day >= r.First && (r.Last == "" || day <= r.Last))
}

// Prefixes returns a few beginnings of dates, which cover the range in any time zone. With no Last, it ends now.
func (r Range) Prefixes(now time.Time) []string {
	first, err := time.Parse(time.DateOnly, r.First)
	if err != nil {
		return []string{"2"}
	}
	last, err := time.Parse(time.DateOnly, r.Last)
	if err != nil {
		last = time.Unix(max(now.Unix(), first.Unix()), 0).UTC()
	}
	first, last = first.AddDate(0, 0, -1), last.AddDate(0, 0, 1)
	layout := time.DateOnly
	switch span := last.Sub(first); {
	case span > 400*day:
		return []string{"2"}
	case span > 10*day:
		layout = "2006-01"
	}
	var prefixes []string
	for at := first; !at.After(last); at = at.Add(day) {
		prefixes = append(prefixes, at.Format(layout))
	}
	return slices.Compact(prefixes)
}

const day = 24 * time.Hour
