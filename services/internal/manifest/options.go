package manifest

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
)

// Options is what a client says of how a file is to be read and stored.
type Options struct {
	DryRun, SkipBad bool

	sheet, charset string
	dates          table.Order
	decimal        table.Decimal
	// columns has the header of each field that the client has chosen. An empty one is no column.
	columns map[field]string
	// given has the units that the client has named, and wanted the tenant's.
	given, wanted map[field]*unit
}

// ParseOptions refuses a parameter that it does not know, since a misspelt dry_run would store the file.
func ParseOptions(params url.Values, tenantUnits api.Units) (Options, error) {
	o := Options{
		columns: map[field]string{}, given: map[field]*unit{},
		wanted: map[field]*unit{weight: units[tenantUnits.Weight], volume: units[tenantUnits.Volume]},
	}
	problems := map[string]string{}
	for name, values := range params {
		problem := "is given more than once"
		if len(values) == 1 {
			problem = o.set(name, strings.TrimSpace(values[0]))
		}
		if problem != "" {
			problems[name] = problem
		}
	}
	if len(problems) > 0 {
		return o, &fault.Error{Code: fault.InvalidParameter, Fields: problems}
	}
	return o, nil
}

// set returns what is wrong with a parameter, or "".
func (o *Options) set(name, value string) (problem string) {
	group, member, _ := strings.Cut(name, ".")
	f, lower := field(slices.Index(fieldNames[:], member)), strings.ToLower(value)
	switch {
	case name == "dry_run":
		return setSwitch(&o.DryRun, lower)
	case name == "skip_bad":
		return setSwitch(&o.SkipBad, lower)
	case name == "dates":
		return setChoice(&o.dates, lower, table.DayFirst, table.MonthFirst)
	case name == "decimal":
		return setChoice(&o.decimal, lower, table.Comma, table.Point)
	case name == "sheet":
		o.sheet = value
	case name == "charset":
		o.charset = value
	case group == "column" && f >= 0:
		o.columns[f] = value
	case group == "unit" && slices.Contains(amounts, f):
		o.given[f] = unitNamed(f, value)
		if o.given[f] == nil && value != "" {
			examples := map[field]string{weight: "kg, t, lb or short-ton", volume: "l, m3, ft3 or us-gal"}
			return "must be a unit, such as " + examples[f]
		}
	case name != "_": // a cache buster
		return "is not a parameter of a manifest, which takes dry_run, skip_bad, sheet, dates, decimal, charset, " +
			"unit.weight, unit.volume, and column.FIELD for " + strings.Join(fieldNames[:], ", ")
	}
	return ""
}

// setSwitch takes a parameter with no value, as in ?dry_run, for true.
func setSwitch(on *bool, value string) (problem string) {
	parsed, err := strconv.ParseBool(value)
	if err != nil && value != "" {
		return "must be true or false"
	}
	*on = parsed || value == ""
	return ""
}

func setChoice[T ~string](chosen *T, value string, first, second T) (problem string) {
	*chosen = T(value)
	if *chosen != first && *chosen != second && value != "" {
		return "must be " + string(first) + " or " + string(second)
	}
	return ""
}
