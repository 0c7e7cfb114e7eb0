package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

var (
	// spreadsheetError is an error as delimited text has it, and lostDigits a long number that a spreadsheet has rounded.
	spreadsheetError = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?]|#+)$`)
	lostDigits       = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)
)

// cargo reads a row. With problems, only its Reference is of use.
func (m *Manifest) cargo(r row) (cargo api.Cargo, problems []api.ManifestProblem) {
	c := r.cells()
	note := func(f field, err error) {
		if err != nil {
			problems = append(problems, api.ManifestProblem{Row: r.number, Column: m.layout.header(f), Message: err.Error()})
		}
	}
	read := func(f field, reader func(field, table.Cell) (string, error)) string {
		value, err := reader(f, c[f])
		note(f, err)
		return value
	}
	cargo.Item, cargo.Reference = read(item, readText), read(reference, readText)
	cargo.Origin, cargo.Destination = read(origin, readText), read(destination, readText)
	cargo.CreationDate, cargo.DeliveryDate = read(creationDate, m.readDate), read(deliveryDate, m.readDate)
	if cargo.CreationDate+cargo.DeliveryDate+cargo.Origin == "" {
		cargo.CreationDate = m.today
	}
	weighs, weightErr := m.readAmount(weight, c)
	takes, volumeErr := m.readAmount(volume, c)
	cargo.SetSize(api.Size{Weight: weighs, Volume: takes})
	note(weight, weightErr)
	note(volume, volumeErr)
	if c[item].Text == "" {
		note(item, errors.New("the item is empty"))
	}
	if weighs+takes == 0 && weightErr == nil && volumeErr == nil {
		blamed := weight
		if !m.layout.has(weight) {
			blamed = volume
		}
		note(blamed, errors.New("a load needs a weight or a volume above zero"))
	}
	if r.overflows {
		const message = "it has more cells than the header; a text or a number that has the separator needs quotes"
		return cargo, []api.ManifestProblem{{Row: r.number, Message: message}}
	}
	return cargo, problems
}

func failure(c table.Cell) error {
	if c.Kind == table.Failed || (strings.HasPrefix(c.Text, "#") && spreadsheetError.MatchString(c.Text)) {
		return fmt.Errorf("the spreadsheet has %s here, and no value", c.Text)
	}
	return nil
}

func readText(f field, c table.Cell) (string, error) {
	switch {
	case utf8.RuneCountInString(c.Text) > longestText:
		return "", fmt.Errorf("%q is longer than the limit of %d characters", excerpt(c.Text, 40), longestText)
	case strings.ContainsFunc(c.Text, unicode.IsControl):
		return "", fmt.Errorf("%q has a control character", c.Text)
	case f == reference && strings.Contains(c.Text, "E+") && lostDigits.MatchString(c.Text):
		return "", fmt.Errorf("%q has lost digits in a spreadsheet; format its column as text there", c.Text)
	}
	if err := failure(c); err != nil {
		return "", err
	}
	return c.Text, nil
}

// isNothing is true for a dash too, which is how accountants' formats show a zero.
func isNothing(c table.Cell) bool { return strings.Trim(c.Text, "-–—") == "" }

func (m *Manifest) readDate(f field, c table.Cell) (string, error) {
	if isNothing(c) {
		return "", nil
	}
	if day, ok := m.dates.value(f, c); ok {
		return day, nil
	}
	return "", cmp.Or(failure(c), fmt.Errorf("%q is not a date%s", excerpt(c.Text, 40), m.dates.under()))
}

// readAmount returns zero for a cell that is empty or has a zero.
func (m *Manifest) readAmount(f field, c cells) (api.Amount, error) {
	cell := c[f]
	if isNothing(cell) {
		return 0, nil
	}
	q, ok := m.decimals.value(f, cell)
	from, err := m.unitOf(f, q, c)
	switch shown := excerpt(cell.Text, 40); {
	case cell.Kind == table.Date:
		return 0, fmt.Errorf("the spreadsheet has made it the date %s", shown)
	case !ok:
		return 0, cmp.Or(failure(cell), fmt.Errorf("%q is not a number%s", shown, m.decimals.under()))
	case err != nil:
		return 0, err
	case q.Value < 0:
		return 0, fmt.Errorf("%q is below zero", shown)
	}
	to := m.options.wanted[f]
	amount, inRange := convert(q.Value, from, to)
	switch {
	case !inRange:
		return 0, fmt.Errorf("%q is over the limit of %d", excerpt(cell.Text, 40), api.MaxAmount)
	case to == nil && amount%api.Unit != 0:
		return 0, fmt.Errorf("%q has decimals, which need the tenant to have units", cell.Text)
	case to == nil && from != nil && from != m.columnUnits[f]:
		return 0, fmt.Errorf("%q is not in %s as others are, and the tenant has no units to convert to",
			cell.Text, m.columnUnits[f].name)
	}
	return amount, nil
}

// unitOf returns the unit in an amount's cell, or else in the column of units, or else that of its column. It may be nil.
func (m *Manifest) unitOf(f field, q table.Quantity, c cells) (*unit, error) {
	beside := c[f.unitField()].Text
	if q.Unit != "" {
		if u := unitNamed(f, q.Unit); u != nil {
			return u, nil
		}
		if m.options.given[f] == nil || !isUnclear(q.Unit) {
			problem := fmt.Sprintf("%q is not a number, or a number and a unit of %s", excerpt(c[f].Text, 40), f)
			return nil, unknownUnit(f, q.Unit, problem)
		}
	} else if beside != "" {
		if u := unitNamed(f, beside); u != nil {
			return u, nil
		}
		// A column that is only called "Unit" may count pieces.
		countsPieces := isBareUnit(m.layout.header(f.unitField())) && !isUnclear(beside)
		if !countsPieces && (m.options.given[f] == nil || !isUnclear(beside)) {
			return nil, unknownUnit(f, beside, fmt.Sprintf("%q is not a unit of %s", excerpt(beside, 40), f))
		}
	}
	return m.columnUnits[f], nil
}

func unknownUnit(f field, name, otherwise string) error {
	if isUnclear(name) {
		return fmt.Errorf("%q has several sizes; say which with unit.%s", name, f)
	}
	return errors.New(otherwise)
}
