package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

var (
	// spreadsheetError is an error as delimited text has it, and lostDigits a long number that a spreadsheet has rounded.
	spreadsheetError = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?]|#+)$`)
	lostDigits       = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)
)

// stores reports whether the file gives loads a field.
func (r *reading) stores(f field) bool {
	switch {
	case loadfield.All[f].Format != 0 && !r.options.HasCargoFields:
		return false
	case f == quantity:
		return r.storesPackages
	}
	return r.gives(r.options, f) || (f == volume && r.fromSides)
}

// cargo reads all of a load but its amounts, and tells each problem.
func (r *reading) cargo(l line, problem func(header string, err error)) (cargo api.Cargo) {
	for f := range attributes {
		if loadfield.All[f].IsNumber() || !r.stores(f) {
			continue
		}
		read := r.readText
		if f.isOfKind(loadfield.Date) {
			read = r.readDate
		}
		value, err := read(f, r.textOf(l, f))
		if err != nil {
			problem(r.header(f), err)
		}
		loadfield.All[f].Set(&cargo, value)
	}
	if r.storesPackages {
		cargo.Quantity, _ = r.packages(l)
	}
	cargo.Details = r.detailsOf(l, problem)
	return cargo
}

// check returns a load's amounts, and its problems.
func (r *reading) check(l line) (size api.Size, problems []api.ManifestProblem) {
	if r.rows[l.first].is(overflows) {
		const message = "it has more cells than the header; a text or a number that has the separator needs quotes"
		return size, []api.ManifestProblem{{Row: r.number(l), Message: message}}
	}
	problemUnder := func(header string, err error) {
		if err != nil {
			problems = append(problems, api.ManifestProblem{Row: r.number(l), Column: header, Message: err.Error()})
		}
	}
	problem := func(f field, err error) {
		if err != nil {
			problemUnder(r.header(f), err)
		}
	}
	r.cargo(l, problemUnder)
	weighs, weightErr := r.amountOf(l, weight)
	takes, volumeErr := r.amountOf(l, volume)
	problem(weight, weightErr)
	problem(r.volumeField(), volumeErr)
	if r.itemOf(l).Text == "" {
		problem(item, errors.New("the item is empty"))
	}
	if weighs == 0 && weightErr == nil && volumeErr == nil {
		problem(r.main(), r.lackOfWeight(r.rows[l.first], takes))
	}
	return api.Size{Weight: weighs, Volume: takes}, problems
}

// volumeField is the column that the volume comes from.
func (r *reading) volumeField() field {
	switch {
	case r.fromSides && r.has(dimensions):
		return dimensions
	case r.fromSides:
		return length
	}
	return volume
}

// lackOfWeight returns nil if a load may do with its volume.
func (r *reading) lackOfWeight(row row, takes api.Amount) error {
	const rival = fields
	switch q, _ := figure(row.cell(rival), ""); {
	case takes == 0:
		return errors.New("a load needs a weight or a volume above zero")
	case r.has(weight) && slices.Contains(r.rivals[weight], r.columns[rival]) && q.Value > 0:
		return fmt.Errorf("it is empty, although %q has a weight", r.header(rival))
	case r.has(weight) && r.fromSides:
		return errors.New("a load with dimensions needs its weight too")
	}
	return nil
}

// textOf returns a load's cell for a text or a date. Of several rows, the first that has one gives it.
func (r *reading) textOf(l line, f field) table.Cell {
	if f == item {
		return r.itemOf(l)
	}
	for _, row := range r.rowsOf(l)[:l.last-l.first] {
		if c := row.cell(f); c.Text != "" {
			return c
		}
	}
	return r.cell(r.rows[l.last], f)
}

// itemOf names the goods of all of a load's rows.
func (r *reading) itemOf(l line) table.Cell {
	if l.first == l.last {
		return r.cell(r.rows[l.first], item)
	}
	var goods []string
	for _, row := range r.rowsOf(l) {
		if name := row.cell(item).Text; name != "" && !slices.Contains(goods, name) && len(goods) < longestText {
			goods = append(goods, name)
		}
	}
	return table.Cell{Text: cmp.Or(listed(goods, "and"), r.options.values[item])}
}

func isTooLong(text string) bool {
	return len(text) > longestText && utf8.RuneCountInString(text) > longestText
}

func failure(c table.Cell) error {
	if c.Kind == table.Failed || (strings.HasPrefix(c.Text, "#") && spreadsheetError.MatchString(c.Text)) {
		return fmt.Errorf("the spreadsheet has %s here, and no value", c.Text)
	}
	return nil
}

// readText takes an export's #N/A for the text that was stored.
func (r *reading) readText(f field, c table.Cell) (string, error) {
	if r.isExport && c.Kind != table.Failed && failure(c) != nil && !isTooLong(c.Text) {
		return c.Text, nil
	}
	return readText(f, c)
}

func readText(f field, c table.Cell) (string, error) {
	// A customer's column was once ignored, so nothing in it refuses a row.
	isUnusable := failure(c) != nil || strings.ContainsFunc(c.Text, unicode.IsControl)
	if f == customer && isUnusable {
		return "", nil
	}
	if (f == item || f == customer) && isTooLong(c.Text) {
		c.Text = excerpt(c.Text, longestText-1)
	}
	switch {
	case isTooLong(c.Text):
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

func (r *reading) readDate(f field, c table.Cell) (string, error) {
	if isNothing(c) {
		return "", nil
	}
	if day, ok := r.dates.value(f, c); ok {
		return day, nil
	}
	return "", cmp.Or(failure(c), fmt.Errorf("%q is not a date%s", excerpt(c.Text, 40), r.dates.under()))
}

// amountOf returns zero for a load whose cells are empty or have a zero.
func (r *reading) amountOf(l line, f field) (sum api.Amount, err error) {
	for i, row := range r.rowsOf(l) {
		// A merged amount counts once, unless it is that of a piece and the row has a quantity of its own.
		isShared := row.cell(f).Is(table.Continued) && (i > 0 || f != r.main())
		hasOwnCount := r.forPiece[f] && isFigure(row.cell(quantity)) && !row.cell(quantity).Is(table.Continued)
		if (isShared && !hasOwnCount) || (i > 0 && isNothing(row.cell(f)) && (f == weight || !r.fromSides)) {
			continue
		}
		amount, err := r.readAmount(row, f)
		if err != nil {
			return 0, err
		}
		sum += amount
	}
	if sum > api.MaxAmount*api.Unit {
		return 0, fmt.Errorf("its rows add up to over the limit of %d", api.MaxAmount)
	}
	return sum, nil
}

func (r *reading) readAmount(row row, f field) (api.Amount, error) {
	value, from, err := r.readNumber(row, f)
	if err != nil || value == 0 {
		return 0, err
	}
	if r.forPiece[f] {
		c := r.cell(row, quantity)
		count, ok := r.count(c)
		if !ok {
			return 0, fmt.Errorf("it is that of one piece, and the quantity %q is not a number", excerpt(c.Text, 40))
		}
		value *= count
	}
	if r.forPiece[f] && f == weight {
		inner, ok := r.timesInner(row)
		if !ok {
			return 0, fmt.Errorf("the multiplier %q is not a number above zero", excerpt(r.cell(row, multiplier).Text, 40))
		}
		value *= inner
	}
	to, shown := r.options.wanted[f], excerpt(r.cell(row, f).Text, 40)
	amount, inRange := convert(value, from, to)
	switch {
	case !inRange:
		return 0, fmt.Errorf("%q is over the limit of %d", shown, api.MaxAmount)
	case to == nil && amount%api.Unit != 0:
		return 0, fmt.Errorf("%q has decimals, which need the tenant to have units", shown)
	case to == nil && from != nil && r.units[f] != nil && from != r.units[f]:
		return 0, fmt.Errorf("%q is not in %s as others are, and the tenant has no units to convert to", shown, r.units[f].name)
	}
	return amount, nil
}

// readNumber returns what a row says of an amount, and its unit, which may be nil.
func (r *reading) readNumber(row row, f field) (float64, *unit, error) {
	if f == volume && r.fromSides {
		if litres, err := r.litresOfSides(row); litres > 0 || err != nil {
			return litres, units["l"], err
		}
	}
	cell := r.cell(row, f)
	if isNothing(cell) {
		return 0, nil, nil
	}
	q, ok := r.decimals.value(f, cell)
	from, err := r.ownUnit(f, q, row)
	switch {
	case cell.Kind == table.Date:
		return 0, nil, fmt.Errorf("the spreadsheet has made it the date %s", excerpt(cell.Text, 40))
	case !ok:
		return 0, nil, cmp.Or(failure(cell), fmt.Errorf("%q is not a number%s", excerpt(cell.Text, 40), r.decimals.under()))
	case err != nil:
		return 0, nil, err
	case q.Value < 0:
		return 0, nil, fmt.Errorf("%q is below zero", excerpt(cell.Text, 40))
	}
	from = cmp.Or(from, r.units[f])
	if packaging := r.cell(row, tare); f == weight && !isNothing(packaging) {
		added, ok := r.decimals.value(tare, packaging)
		if !ok || added.Value < 0 || (added.Unit != "" && unitNamed(weight, added.Unit) == nil) {
			return 0, nil, fmt.Errorf("the tare %q is not a weight", excerpt(packaging.Text, 40))
		}
		q.Value += added.Value * ratio(unitNamed(weight, added.Unit), cmp.Or(from, r.options.wanted[f]))
	}
	return q.Value, from, nil
}
