package manifest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
)

// packingList is known cargo in a random layout.
type packingList struct {
	*rand.Rand
	// A clean one has usual headers and labels, and leaves nothing open.
	clean, isWorkbook bool
	sheets            []sheet
	kilograms         float64

	unit       writtenUnit
	unitPlace  string
	columns    []listColumn
	twoRows    bool
	totalLabel string
	// These say what else the totals have.
	formulas, sumsAll bool
}

type writtenUnit struct {
	spellings []string
	kilograms float64
}

var writtenUnits = []writtenUnit{
	{[]string{"kg", "KGS", "KGM"}, 1}, {[]string{"lb", "lbs", "LBR"}, 0.45359237}, {[]string{"tonnes", "MT", "TNE"}, 1000},
}

// listLine has its weights in the file's unit.
type listLine struct {
	number                  int
	goods, reference, port  string
	count, gross, net, cost float64
}

type listColumn struct {
	header string
	// text or else number gives a line's cell.
	text   func(listLine) string
	number func(listLine) float64
	// A weight may be that of one piece. isSummed says that a total has the sum.
	isWeight, isForPiece, isSummed bool
}

func (p *packingList) chance(percent int) bool { return p.IntN(100) < percent }

func (p *packingList) pick(texts ...string) string { return texts[p.IntN(len(texts))] }

// madeUp returns a word of no language.
func (p *packingList) madeUp() string {
	word := p.pick("Z", "Kr", "Fl", "Xy", "Qu", "Br")
	for range 2 {
		word += p.pick("a", "o", "u", "ei") + p.pick("rb", "zl", "nk", "vr", "xt", "mp")
	}
	return word
}

// orMadeUp returns one of some usual words, unless the file is in an unknown language.
func (p *packingList) orMadeUp(foreign bool, usual ...string) string {
	if foreign {
		return p.madeUp()
	}
	return p.pick(usual...)
}

func generate(seed uint64, clean bool) *packingList {
	p := &packingList{Rand: rand.New(rand.NewPCG(seed, 25)), clean: clean}
	p.isWorkbook, p.unit = p.chance(50), writtenUnits[p.IntN(len(writtenUnits))]
	places := []string{"header", "header", "suffix", "cell", "before", "after", "row", "title", "footer"}
	if p.isWorkbook {
		places = append(places, "format")
	}
	p.unitPlace = p.pick(places...)
	if !clean && p.chance(8) {
		p.unit = writtenUnit{[]string{strings.ToLower(p.madeUp())}, 37}
	} else if p.unit.kilograms == 1 && p.chance(30) {
		p.unitPlace = "nowhere"
	}
	p.unit.spellings = []string{p.pick(p.unit.spellings...)}
	p.chooseColumns()
	p.totalLabel = p.orMadeUp(!clean && p.chance(60), "Total", "TTL:", "Subtotal", "Summe", "合计")
	p.formulas, p.sumsAll = p.isWorkbook && p.chance(40), p.chance(60)
	sheets := 1
	if !clean && p.isWorkbook && p.chance(15) {
		sheets = 2
	}
	for i := range sheets {
		p.sheets = append(p.sheets, p.write(fmt.Sprint("Container ", i+1)))
	}
	return p
}

func (p *packingList) chooseColumns() {
	isForeign := func() bool { return !p.clean && p.chance(35) }
	if !p.clean && p.chance(25) {
		isForeign = func() bool { return true }
	}
	add := func(percent int, c listColumn, usual ...string) bool {
		if !p.chance(percent) {
			return false
		}
		c.header = p.orMadeUp(isForeign(), usual...)
		p.columns = append(p.columns, c)
		return true
	}
	add(40, listColumn{text: func(l listLine) string { return fmt.Sprint(l.number) }}, "No", "Item", "Pos.")
	add(40, listColumn{text: func(l listLine) string { return l.reference }}, "PO", "B/L No")
	add(100, listColumn{text: func(l listLine) string { return l.goods }}, "Goods", "Description", "Bezeichnung")
	counted := add(65, listColumn{number: func(l listLine) float64 { return l.count }, isSummed: true}, "Qty", "Cartons", "Menge")
	weight := func(percent int, each bool, of func(listLine) float64, usual ...string) bool {
		number := func(l listLine) float64 { return of(l) * map[bool]float64{true: 1, false: l.count}[each] }
		return add(percent, listColumn{number: number, isWeight: true, isForPiece: each, isSummed: !each}, usual...)
	}
	gross, net := func(l listLine) float64 { return l.gross }, func(l listLine) float64 { return l.net }
	first := len(p.columns)
	eachNames, lineNames := []string{"Weight/ctn", "Unit weight", "G.W. per carton"}, []string{"Total weight", "Total G.W."}
	if !p.clean || !counted {
		eachNames, lineNames = append(eachNames, "Weight", "G.W."), append(lineNames, "Weight", "Gross weight", "Bruttogewicht")
	}
	hasEach := counted && weight(50, true, gross, eachNames...)
	hasLine := weight(map[bool]int{true: 50, false: 100}[hasEach], false, gross, lineNames...)
	weight(40, !hasLine && p.chance(70), net, "Net weight", "N.W.")
	if last := &p.columns[len(p.columns)-1]; last.isForPiece && p.clean && strings.HasPrefix(last.header, "N") {
		last.header += " each"
	}
	weights := p.columns[first:]
	p.Shuffle(len(weights), func(i, j int) { weights[i], weights[j] = weights[j], weights[i] })
	units := listColumn{text: func(listLine) string { return p.unit.spellings[0] }}
	units.header = p.orMadeUp(isForeign(), "UOM", "Unit")
	if p.unitPlace == "before" && p.clean && counted {
		p.unitPlace = "after" // It could be the quantity's.
	}
	switch p.unitPlace {
	case "before":
		p.columns = slices.Insert(p.columns, first, units)
	case "after":
		p.columns = append(p.columns, units)
	}
	if add(25, listColumn{number: func(l listLine) float64 { return l.cost }}, "Unit price") {
		add(80, listColumn{number: func(l listLine) float64 { return l.cost * l.count }, isSummed: true}, "Amount", "Value")
	}
	add(40, listColumn{text: func(l listLine) string { return l.port }}, "To", "Destination")
	p.twoRows = p.chance(25)
	if !counted {
		p.columns = append(p.columns, listColumn{})
	}
}

func (p *packingList) isCounted() bool {
	last := p.columns[len(p.columns)-1]
	return last.text != nil || last.number != nil
}

func (p *packingList) header() (rows [][]cell) {
	word, spread := p.unit.spellings[0], false
	upper, main, lower := make([]cell, len(p.columns)), make([]cell, len(p.columns)), make([]cell, len(p.columns))
	for i, c := range p.columns {
		main[i].text = c.header
		if !c.isWeight {
			continue
		}
		named := map[string]string{"header": " (" + word + ")", "suffix": " " + word}[p.unitPlace]
		lower[i].text = map[string]string{"row": word}[p.unitPlace]
		switch {
		case !p.twoRows || !p.isWorkbook:
			main[i].text += named
		case !spread:
			upper[i].text, spread = p.orMadeUp(!p.clean && p.chance(30), "Weight")+named, true
		default:
			upper[slices.IndexFunc(upper, func(c cell) bool { return c.text != "" })].across++
		}
	}
	if spread && p.chance(50) {
		for i, c := range p.columns {
			if !c.isWeight {
				upper[i], main[i] = cell{text: c.header, down: 1}, cell{}
			}
		}
	}
	if spread {
		rows = append(rows, upper)
	}
	rows = append(rows, main)
	if p.unitPlace == "row" {
		rows = append(rows, lower)
	}
	return rows
}

func (p *packingList) numberCell(c listColumn, n float64) cell {
	written := cell{text: strconv.FormatFloat(math.Round(n*1e4)/1e4, 'f', -1, 64)}
	if _, decimals, _ := strings.Cut(written.text, "."); len(decimals) == 3 && p.clean {
		written.text += "0" // It could be thousands.
	}
	switch word := p.unit.spellings[0]; {
	case c.isWeight && p.unitPlace == "cell":
		written.text += " " + word
	case c.isWeight && p.unitPlace == "format" && p.unit.kilograms == 1000:
		written.text, written.format = fmt.Sprint(math.Round(n*1e4)/10), `#,##0.0," `+word+`"`
	case c.isWeight && p.unitPlace == "format":
		written.format = `0.0" ` + word + `"`
	}
	return written
}

func (p *packingList) line(number int, reference string) listLine {
	l := listLine{number: number, reference: reference, count: 1, port: p.pick("Bergen", "Leith", "Tromsø", "Riga")}
	l.goods = p.pick("Tiles", "Grout", "Mooring rope", "Oak planks", "Crème de cassis", "Nets", "Total station", "Paint, red")
	if p.isCounted() {
		l.count = float64(1 + p.IntN(60))
	}
	l.gross, l.cost = float64(20+p.IntN(9000))/100, float64(1+p.IntN(20000))/100
	if !p.clean && p.chance(30) {
		l.gross = float64(5 * (1 + p.IntN(8))) // Round numbers add up by chance.
	}
	l.net = math.Round(l.gross*float64(75+p.IntN(22))) / 100
	return l
}

// totalRow adds up some lines, which begin at a row.
func (p *packingList) totalRow(s *sheet, lines []listLine, from int, label string) {
	row, hasGross := make([]cell, len(p.columns)), false
	for i, c := range p.columns {
		// Where the weights are all for a piece, the total may still be that of the whole.
		isForLine := func(c listColumn) bool { return c.isWeight && c.isSummed }
		isTimes := c.isForPiece && p.sumsAll && !slices.ContainsFunc(p.columns, isForLine)
		if !isTimes && (!c.isSummed || (!c.isWeight && !p.sumsAll)) {
			continue
		}
		sum := 0.0
		for _, l := range lines {
			sum += c.number(l) * map[bool]float64{true: l.count, false: 1}[isTimes]
		}
		row[i], hasGross = p.numberCell(c, sum), hasGross || c.isWeight
		if letter := table.ColumnLetters(i); p.formulas && !isTimes {
			row[i].formula = fmt.Sprintf("SUBTOTAL(9,%s%d:%[1]s%[3]d)", letter, from+1, len(s.rows))
		}
	}
	goods := slices.IndexFunc(p.columns, func(c listColumn) bool { return c.text != nil && c.text(listLine{goods: "x"}) == "x" })
	row[goods*p.IntN(2)].text = label
	if hasGross {
		s.rows = append(s.rows, row)
	}
}

func (p *packingList) writeLine(s *sheet, l listLine) {
	row := make([]cell, len(p.columns))
	for i, c := range p.columns {
		if c.number != nil {
			row[i] = p.numberCell(c, c.number(l))
		} else if c.text != nil {
			row[i].text = c.text(l)
		}
	}
	s.rows = append(s.rows, row)
}

// shareCarton adds a row of other goods, with which all else is merged.
func (p *packingList) shareCarton(s *sheet, l listLine) {
	above, row := s.rows[len(s.rows)-1], make([]cell, len(p.columns))
	for i := range above {
		if above[i].text == l.goods {
			row[i].text = "Spare parts"
		} else {
			above[i].down = 1
		}
	}
	s.rows = append(s.rows, row)
}

func (p *packingList) write(name string) sheet {
	s, remark := sheet{name: name}, []cell{{text: p.pick("All weights in ", "Weight unit: ") + p.unit.spellings[0]}}
	if p.chance(50) {
		s.rows = [][]cell{{{text: "Packing list 2026-114"}}, {{text: "Shipper:"}, {text: "Holm GmbH & Co. KG"}}, {{}}}
	}
	if p.unitPlace == "title" {
		s.rows = append(s.rows, remark, []cell{{}})
	}
	s.rows = append(s.rows, p.header()...)
	var all []listLine
	first, groups, subtotals := len(s.rows), 1+p.IntN(3), p.chance(50)
	for group := range groups {
		from, begins := len(s.rows), len(all)
		// After one row alone, a total with an unknown label is like a load of the same weight.
		for range 1 + p.IntN(5) + map[bool]int{true: 1}[labelOf(p.totalLabel) == unlabelled] {
			l := p.line(len(all)+1, fmt.Sprint("PO-", 70+group))
			p.writeLine(&s, l)
			if !p.clean && p.isWorkbook && p.chance(3) {
				s.hidden = append(s.hidden, len(s.rows))
				p.writeLine(&s, p.line(l.number, l.reference))
			} else if p.isWorkbook && p.chance(8) {
				p.shareCarton(&s, l)
			}
			all, p.kilograms = append(all, l), p.kilograms+l.count*l.gross*p.unit.kilograms
		}
		if subtotals && groups > 1 {
			p.totalRow(&s, all[begins:], from, p.totalLabel)
		}
	}
	hasTotal, rows := p.chance(60) || p.unitPlace == "footer", len(s.rows)
	if hasTotal {
		p.totalRow(&s, all, first, strings.Replace(p.totalLabel, "Subtotal", "Grand total", 1))
	}
	if len(s.rows) > rows && p.chance(50) {
		s.rows = append(s.rows, []cell{{}}, []cell{{text: "Packed in two crates"}}, []cell{{text: "Signed:"}, {text: "____"}})
	}
	if p.unitPlace == "footer" {
		s.rows = append(s.rows, remark)
	}
	return s
}
