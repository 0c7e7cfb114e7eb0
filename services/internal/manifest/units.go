package manifest

import (
	"math"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/words"
)

// unit is a unit of weight, of volume or of length.
type unit struct {
	name string
	of   field
	// size is in kilograms, litres or decimetres.
	size float64
}

// unitTable has each unit under all its spellings, in lower case and with no spaces or points.
type unitTable map[string]*unit

// add takes the unit's name, its code in UN/ECE Recommendation 20, and its other spellings.
func (t unitTable) add(of field, size float64, spellings string) {
	u := &unit{name: strings.Fields(spellings)[0], of: of, size: size}
	for spelling := range strings.FieldsSeq(spellings) {
		t[essence(spelling)] = u
	}
}

var units = func() unitTable {
	all := unitTable{}
	all.add(weight, 1, `kg kgm kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos
		кг 公斤 千克 กก كجم كغ`)
	all.add(weight, 0.001, "g grm gm gms gram grams gramm gramme grammes gramos г 克")
	all.add(weight, 1000, `t tne mt mts tonne tonnes tonnen tonn metricton metrictons metrictonnes tonelada toneladas
		tonnellate т тонн 吨 噸 トン 톤`)
	all.add(weight, 0.45359237, "lb lbr lbs pound pounds libras 磅")
	all.add(weight, 0.028349523125, "oz onz ounce ounces")
	all.add(weight, 907.18474, "short-ton stn shorttons")
	all.add(weight, 1016.0469088, "long-ton ltn longtons")
	all.add(weight, 100, "decitonne dtn")
	all.add(weight, 1000000, "kilotonne ktn")
	all.add(weight, 0.000001, "milligram mgm")
	all.add(weight, 45.359237, "us-cwt cwa")
	all.add(weight, 50.80234544, "uk-cwt cwi")
	all.add(weight, 6.35029318, "uk-stone sti")
	all.add(volume, 1, "l ltr dmq ltrs litre litres liter liters dm3 л")
	all.add(volume, 0.001, "ml mlt cmq cm3 cc")
	all.add(volume, 100, "hectolitre hlt")
	all.add(volume, 1000, "m3 mtq cbm cum cubicmeter cubicmeters cubicmetre cubicmetres kubikmeter м3 立方米 立方")
	all.add(volume, 28.316846592, "ft3 ftq cft cbf cf cuft cubicft cubicfoot cubicfeet")
	all.add(volume, 0.016387064, "in3 inq cuin cubicinches")
	all.add(volume, 764.554857984, "yd3 ydq")
	all.add(volume, 3.785411784, "us-gal gll usgallons")
	all.add(volume, 4.54609, "uk-gal gli")
	return all
}()

// lengths are kept apart, since "in" and "m" are units only where a length is expected.
var lengths = func() unitTable {
	all := unitTable{}
	all.add(length, 0.01, "mm mmt мм 毫米")
	all.add(length, 0.1, "cm cmt cms см 厘米")
	all.add(length, 10, "m mtr metre metres meter meters м 米")
	all.add(length, 0.254, "in inh inch inches")
	all.add(length, 3.048, "ft fot foot feet")
	return all
}()

// unclearUnits have several sizes. A header with one needs the parameter that says which is meant.
var unclearUnits = strings.Fields("ton tons gal gallon gallons cwt bbl barrels teu thousands 000 000s")

// essence is a text's words run together.
func essence(text string) string { return strings.Join(words.Split(text), "") }

func isUnclear(text string) bool { return slices.Contains(unclearUnits, essence(text)) }

// unitNamed returns nil unless a text is a unit of a field.
func unitNamed(of field, text string) *unit {
	if text == "" {
		return nil
	}
	if of == length {
		return lengths[essence(text)]
	}
	if u := units[essence(text)]; u != nil && u.of == of {
		return u
	}
	return nil
}

// leadingUnit returns the unit that some words begin with, and how many of them it takes, as "cu ft" does two.
func leadingUnit(terms []string) (u *unit, taken int) {
	for taken = min(len(terms), 3); taken > 0; taken-- {
		if u = units[strings.Join(terms[:taken], "")]; u != nil {
			break
		}
	}
	return u, taken
}

// ratio is how many of one unit another is. With either nil they are taken to be the same.
func ratio(from, to *unit) float64 {
	if from == nil || to == nil {
		return 1
	}
	return from.size / to.size
}

// convert returns a value in thousandths of another unit, rounded up. With either unit nil it only rounds.
func convert(value float64, from, to *unit) (amount api.Amount, inRange bool) {
	thousandths := value * ratio(from, to) * float64(api.Unit)
	if thousandths > float64(api.MaxAmount*api.Unit) {
		return 0, false
	}
	// A spreadsheet keeps 15 digits. What lies past them is the noise of binary fractions.
	return api.Amount(math.Ceil(thousandths * (1 - 4e-15))), true
}
