package manifest

import (
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/table"
)

// Options is what a client says of how a file is to be read and stored.
type Options struct {
	DryRun, SkipBad, Strict, Update bool
	// Replaces, unless zero, is the import of which the file is the corrected whole.
	Replaces store.ID

	// These are the server's. HasCargoFields says that its store takes a customer, a quantity and details.
	HasCargoFields bool
	Zone           *time.Location

	// keep has the headers or letters of the columns that become details.
	keep           []string
	sheet, charset string
	dates          table.Order
	decimal        table.Decimal
	// columns has the header or letter of each field that the client has chosen. An empty one is no column.
	columns map[field]string
	// values has what the client gives the rows that have nothing.
	values map[field]string
	// given has the units that the client has named, and wanted the tenant's.
	given, wanted [fields]*unit

	// These answer doubts, and are empty until then.
	per                                   [fields]choice
	hidden, sums, unweighed, statedWeight choice
}

// choice is the value of a parameter that has a few.
type choice string

const (
	perLine      choice = "line"
	perPiece     choice = "piece"
	skipThem     choice = "skip"
	readThem     choice = "read"
	onlyLabelled choice = "labelled"
	acceptThem   choice = "accept"
	refuseThem   choice = "refuse"
	ignoreIt     choice = "ignore"

	allSheets = "*"
)

// ParseOptions refuses a parameter that it does not know, since a misspelt dry_run would store the file.
func ParseOptions(params url.Values, tenantUnits api.Units) (Options, error) {
	o := Options{columns: map[field]string{}, values: map[field]string{}}
	o.wanted[weight], o.wanted[volume] = units[tenantUnits.Weight], units[tenantUnits.Volume]
	return o.with(params)
}

// ParseDryRun reads a query that may have dry_run, and like a manifest's nothing else.
func ParseDryRun(query string) (isDryRun bool, err error) {
	params, err := url.ParseQuery(query)
	if err != nil {
		return false, fault.InvalidParameter.Withf("the query is not percent-encoded")
	}
	for name, values := range params {
		problem := "is not a parameter of this request, which takes dry_run once"
		if name == "dry_run" && len(values) == 1 {
			problem = setSwitch(&isDryRun, strings.ToLower(values[0]))
		}
		if problem != "" && name != "_" {
			return false, fault.InvalidParameter.At(name, problem)
		}
	}
	return isDryRun, nil
}

// with returns a copy that also has some parameters.
func (o Options) with(params url.Values) (Options, error) {
	o.columns, o.values = maps.Clone(o.columns), maps.Clone(o.values)
	problems := map[string]string{}
	for name, values := range params {
		problem := "is given more than once"
		if name == "keep" {
			o.keep, problem = lists.Where(lists.Map(values, keptHeader), func(header string) bool { return header != "" }), ""
		} else if len(values) == 1 {
			problem = o.set(name, strings.TrimSpace(values[0]))
		}
		if problem != "" {
			problems[name] = problem
		}
	}
	for f, value := range o.values {
		if err := o.checkValue(f, table.Cell{Text: value}); err != nil {
			problems["set."+f.String()] = "is refused: " + err.Error()
		}
	}
	if len(problems) > 0 {
		return o, &fault.Error{Code: fault.InvalidParameter, Fields: problems}
	}
	return o, nil
}

func keptHeader(given string) string {
	if strings.EqualFold(strings.TrimSpace(given), keepAll) {
		return keepAll
	}
	return strings.TrimSpace(given)
}

// NeedsCargoFields reports whether the client has asked for something that needs format 3.
func (o Options) NeedsCargoFields() bool {
	for f := range attributes {
		if loadfield.All[f].Format != 0 && f != quantity && o.columns[f]+o.values[f] != "" {
			return true
		}
	}
	return o.Update || o.Replaces != 0 || len(o.keep) > 0
}

// set returns what is wrong with a parameter, or "".
func (o *Options) set(name, value string) (problem string) {
	lower := strings.ToLower(value)
	switch name {
	case "dry_run":
		return setSwitch(&o.DryRun, lower)
	case "skip_bad":
		return setSwitch(&o.SkipBad, lower)
	case "strict":
		return setSwitch(&o.Strict, lower)
	case "update":
		return setSwitch(&o.Update, lower)
	case "replaces":
		o.Replaces = store.ParseID(value)
		if o.Replaces == 0 {
			return "must be the id of an import"
		}
	case "dates":
		return setChoice(&o.dates, lower, table.DayFirst, table.MonthFirst)
	case "decimal":
		return setChoice(&o.decimal, lower, table.Comma, table.Point)
	case "weight_per":
		return setChoice(&o.per[weight], lower, perLine, perPiece)
	case "volume_per":
		return setChoice(&o.per[volume], lower, perLine, perPiece)
	case "hidden":
		return setChoice(&o.hidden, lower, skipThem, readThem)
	case "sums":
		return setChoice(&o.sums, lower, skipThem, readThem, onlyLabelled)
	case "unweighed":
		return setChoice(&o.unweighed, lower, acceptThem, refuseThem)
	case "stated_weight":
		return setChoice(&o.statedWeight, lower, ignoreIt)
	case "sheet":
		o.sheet = value
	case "charset":
		o.charset = value
	case "_": // a cache buster
	default:
		return o.setOfField(name, value)
	}
	return ""
}

var unitExamples = map[field]string{weight: "kg, t, lb or short-ton", volume: "l, m3, ft3 or us-gal", length: "mm, cm, m or in"}

func (o *Options) setOfField(name, value string) (problem string) {
	group, member, _ := strings.Cut(name, ".")
	switch f := field(slices.Index(fieldNames[:], member)); {
	case group == "column" && f >= 0:
		o.columns[f] = value
	case group == "set" && f >= 0:
		if value != "" {
			o.values[f] = clean(value)
		}
	case group == "unit" && unitExamples[f] != "":
		o.given[f] = unitNamed(f, value)
		if o.given[f] == nil && value != "" {
			return "must be a unit, such as " + unitExamples[f]
		}
	default:
		return "is not a parameter of a manifest, which takes dry_run, skip_bad, strict, update, replaces, keep, sheet, dates, " +
			"decimal, charset, weight_per, volume_per, hidden, sums, unweighed, stated_weight, unit.weight, unit.volume, " +
			"unit.length, and column.FIELD and set.FIELD for " + strings.Join(fieldNames[:], ", ")
	}
	return ""
}

// checkValue refuses a value that would be a problem of every row.
func (o *Options) checkValue(f field, value table.Cell) error {
	switch {
	case f.isOfKind(loadfield.Text):
		_, err := readText(f, value)
		return err
	case f.isOfKind(loadfield.Date):
		return dateOrders(o.dates).check(value, "a date")
	case f == weightUnit, f == volumeUnit, f == lengthUnit:
		of := map[field]field{weightUnit: weight, volumeUnit: volume, lengthUnit: length}[f]
		if unitNamed(of, value.Text) == nil {
			return errors.New("it must be a unit, such as " + unitExamples[of])
		}
		return nil
	case f == dimensions:
		if !threeSides.MatchString(value.Text) {
			return errors.New("it must be three lengths, such as 120x80x95 cm")
		}
		return nil
	}
	return decimals(o.decimal).check(value, "a number")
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

func setChoice[T ~string](chosen *T, value string, choices ...T) (problem string) {
	*chosen = T(value)
	if value == "" || slices.Contains(choices, *chosen) {
		return ""
	}
	texts := lists.Map(choices, func(c T) string { return string(c) })
	return "must be " + listed(texts, "or")
}
