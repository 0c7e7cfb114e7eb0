package manifest

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
)

// field is what a column can give: an attribute of a load, or something that an amount is worked out from.
// They are in the order of their names.
type field int

const (
	item         field = loadfield.Item
	weight       field = loadfield.Weight
	volume       field = loadfield.Volume
	reference    field = loadfield.Reference
	origin       field = loadfield.Origin
	destination  field = loadfield.Destination
	creationDate field = loadfield.CreationDate
	deliveryDate field = loadfield.DeliveryDate
	customer     field = loadfield.Customer
	quantity     field = loadfield.Quantity
	// attributes is how many fields a load has.
	attributes = field(len(loadfield.All))
)

const (
	weightUnit = attributes + iota
	volumeUnit
	tare
	length
	width
	height
	// dimensions is all three in one cell, as in 120x80x95.
	dimensions
	lengthUnit
	// multiplier is how many there are in each of the quantity, as pieces in a carton.
	multiplier
	fields
)

var fieldNames = [fields]string(loadfield.InManifest)

func (f field) String() string { return fieldNames[f] }

// isOfKind is false for a field that is no attribute of a load.
func (f field) isOfKind(kind loadfield.Kind) bool {
	return f < attributes && loadfield.All[f].Kind == kind
}

func init() {
	for f := range fields {
		if list := language.Headers[f.String()]; list != "" {
			usualNames[f] = names(list)
		} else if f < attributes && f != quantity {
			usualNames[f] = names(strings.ToLower(strings.ReplaceAll(f.String(), "_", " ") + "," + loadfield.All[f].Label))
			byName = slices.Insert(byName, len(byName)-1, f)
		}
	}
}

// unitField returns the field that has the unit of a weight, a volume or a length.
func (f field) unitField() field {
	if f == length {
		return lengthUnit
	}
	return f - weight + weightUnit
}

var (
	amounts = []field{weight, volume}
	sides   = []field{length, width, height}
	// Only these tell a load from a total or a header, so that a later field changes no row's place.
	textFields    = []field{item, reference, origin, destination}
	tellingFields = []field{
		item, weight, volume, reference, origin, destination, creationDate, deliveryDate, weightUnit, volumeUnit,
	}
	// byName are the fields that a header's name alone decides. The item
	// comes last, so that "Load" or "Name" is taken for it only if nothing else is.
	byName = []field{weightUnit, volumeUnit, reference, deliveryDate, creationDate, origin, destination, customer, item}
)

// usualNames has each field's headers, the likeliest first, as normalise leaves them.
var usualNames [fields][]string

// keyWords find a header that is no usual name, such as "Parcel weight". It must have all of them.
var keyWords = map[field][]string{
	item: {"description"}, weight: {"weight"}, volume: {"volume"}, reference: {"reference"},
	origin: {"origin"}, destination: {"destination"}, deliveryDate: {"delivery", "date"},
}

// otherThings are words which show that a header with a key word is about something else.
var otherThings = strings.Fields(`per each unit units uom cost price rate charge charges chargeable volumetric dimensional dim
	tare max min maximum minimum limit avg average class band code id zip postcode lat lon lng latitude longitude date time
	status type difference recorded`)

// bareUnits name the unit of an amount beside them.
var bareUnits = names(`unit, units, uom, unit of measure, einheit`)

func names(list string) (all []string) {
	for name := range strings.SplitSeq(list, ",") {
		all = append(all, strings.Join(strings.Fields(name), ""))
	}
	return all
}

// The ranks of a header that is no usual name, from the surest. Up to byKeyWord it names its field.
const (
	onlyUnit = 100 + iota
	byKeyWord
	// bySense is a header with a word for the field in some language.
	bySense
	// byUnit is a header of which only a unit is understood, and byCells one whose cells, or the next, have the units.
	byUnit
	byCells
	// nearUnits has only numbers between it and a column of units.
	nearUnits
	noMatch
)

// rank says how well a header fits a field. Lower is better.
func (h heading) rank(f field) int {
	spellings := []string{h.name, h.unbracketed}
	if f == weight || f == volume {
		if h.unit != nil && h.unit.of != f {
			return noMatch
		}
		spellings[1] = strings.Join(h.words, "")
	}
	for _, spelling := range spellings {
		if i := slices.Index(usualNames[f], spelling); i >= 0 {
			return i
		}
	}
	lacks := func(word string) bool { return !slices.Contains(h.words, word) }
	isOther := func(word string) bool {
		return slices.Contains(otherThings, word) && !slices.Contains(keyWords[f], word)
	}
	hasUnit := h.unit != nil && h.unit.of == f
	saysNoMore := len(h.words) == 0 || slices.Equal(h.words, []string{"total"})
	switch {
	case hasUnit && len(h.unit.name) > 1 && saysNoMore:
		return onlyUnit
	case keyWords[f] != nil && !slices.ContainsFunc(keyWords[f], lacks) && !slices.ContainsFunc(h.words, isOther):
		return byKeyWord
	case h.means(f):
		return bySense
	case hasUnit && !h.has(notAnAmount) && (!h.unitIsLetter || h.bracketed):
		return byUnit
	}
	return noMatch
}

// means reports whether the words of a header have the sense of a field, and of nothing that rules it out.
func (h heading) means(f field) bool {
	switch f {
	case item:
		return h.has(goods) && !h.has(^(goods | filler | preposition))
	case weight:
		return h.has(weighs|gross|net) && !h.has(notAnAmount|holds)
	case volume:
		return h.has(holds) && !h.has(notAnAmount|weighs)
	}
	return false
}
