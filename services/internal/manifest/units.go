package manifest

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/words"
)

// unit is a unit of weight or of volume.
type unit struct {
	name string
	of   field
	// size is in kilograms or in litres, exactly.
	size *big.Rat
}

// units has each unit under all its spellings, in lower case and with no spaces or points.
var units = func() map[string]*unit {
	all := map[string]*unit{}
	add := func(of field, size, spellings string) {
		u := &unit{name: strings.Fields(spellings)[0], of: of}
		u.size, _ = new(big.Rat).SetString(size)
		for spelling := range strings.FieldsSeq(spellings) {
			all[spelling] = u
		}
	}
	add(weight, "1", "kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes")
	add(weight, "0.001", "g gm gms gram grams gramm gramme grammes")
	add(weight, "1000", "t mt tonne tonnes tonnen metricton metrictons metrictonnes")
	add(weight, "0.45359237", "lb lbs pound pounds")
	add(weight, "0.028349523125", "oz ounce ounces")
	add(weight, "907.18474", "short-ton shortton shorttons")
	add(weight, "1016.0469088", "long-ton longton longtons")
	add(volume, "1", "l ltr ltrs litre litres liter liters dm3")
	add(volume, "0.001", "ml cm3 cc")
	add(volume, "1000", "m3 cbm cum cubicmeter cubicmeters cubicmetre cubicmetres kubikmeter")
	add(volume, "28.316846592", "ft3 cft cbf cf cuft cubicft cubicfoot cubicfeet")
	add(volume, "0.016387064", "in3 cuin cubicinches")
	add(volume, "3.785411784", "us-gal usgal usgallons")
	return all
}()

// unclearUnits have several sizes. A header with one needs the parameter that says which is meant.
var unclearUnits = strings.Fields("ton tons gal gallon gallons cwt bbl barrels teu thousands 000 000s")

func isUnclear(text string) bool {
	return slices.Contains(unclearUnits, strings.Join(words.Split(text), ""))
}

// unitNamed returns nil unless a text is a unit of a field.
func unitNamed(of field, text string) *unit {
	if u := units[strings.Join(words.Split(text), "")]; u != nil && u.of == of {
		return u
	}
	return nil
}

// convert returns a value in thousandths of another unit, rounded up. With either unit nil it only rounds.
func convert(value float64, from, to *unit) (amount api.Amount, inRange bool) {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', -1, 64)) // It has just been written.
	exact.Mul(exact, big.NewRat(int64(api.Unit), 1))
	if from != nil && to != nil && from != to {
		exact.Mul(exact, from.size).Quo(exact, to.size)
	}
	thousandths, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
	if rest.Sign() > 0 {
		thousandths.Add(thousandths, big.NewInt(1))
	}
	amount = api.Amount(thousandths.Int64())
	return amount, thousandths.IsInt64() && amount <= api.MaxAmount*api.Unit
}
