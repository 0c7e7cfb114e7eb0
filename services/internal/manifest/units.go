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

// These have each unit under all its spellings, in lower case and with no spaces or points.
var (
	units = withUnits(withUnits(map[string]*unit{}, weight, language.Weights), volume, language.Volumes)
	// lengths are kept apart, since "in" and "m" are units only where a length is expected.
	lengths = withUnits(map[string]*unit{}, length, language.Lengths)
)

func withUnits(all map[string]*unit, of field, bySize map[float64]string) map[string]*unit {
	for size, spellings := range bySize {
		u := &unit{name: strings.Fields(spellings)[0], of: of, size: size}
		for spelling := range strings.FieldsSeq(spellings) {
			all[essence(spelling)] = u
		}
	}
	return all
}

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
