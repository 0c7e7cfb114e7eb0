package manifest

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
)

// field is what a column can give: an attribute of a load, or something that an amount is worked out from.
// They are in the order of their names.
type field int

const (
	item field = iota
	weight
	volume
	reference
	origin
	destination
	creationDate
	deliveryDate
	weightUnit
	volumeUnit
	quantity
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

var fieldNames = [fields]string(api.ManifestFields())

func (f field) String() string { return fieldNames[f] }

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
	// byName are the fields that a header's name alone decides. The item
	// comes last, so that "Load" or "Name" is taken for it only if nothing else is.
	byName = []field{weightUnit, volumeUnit, reference, deliveryDate, creationDate, origin, destination, item}
)

// usualNames has each field's headers, the likeliest first, as normalise leaves them.
var usualNames = [fields][]string{
	item: names(`item, content, contents, goods, item description, goods description, description of goods, cargo description,
		description, cargo, commodity, item name, product name, product description, commodity description, product, material,
		material description, article, items, merchandise, ware, waren, warenbeschreibung, bezeichnung, beschreibung, artikel,
		inhalt, marchandise, marchandises, designation, descripcion, mercancia, articulo, producto, omschrijving, descrizione,
		descricao, vare, name, load, part, sku, product code, product id, item code, item no, item id, part no`),
	weight: names(`weight, gross weight, weight gross, total weight, total gross weight, weight total, gw, g w,
		cargo weight, shipment weight, shipping weight, actual weight, load weight, mass, gross mass, gross, net weight,
		weight net, nw, n w, net, gewicht, bruttogewicht, gesamtgewicht, nettogewicht, poids, poids brut, poids net, peso,
		peso bruto, peso lordo, vekt, vikt`),
	volume: names(`volume, total volume, volume total, gross volume, cargo volume, cube, cubage, measurement, meas,
		volumen, volum`),
	reference: names(`reference, reference no, customer reference, customer reference no, your reference, shipment reference,
		order reference, booking reference, shipment id, shipment no, consignment no, consignment id, consignment, tracking no,
		tracking id, waybill, waybill no, b l, b l no, bl no, bol, bill of lading, awb, awb no, booking no, load id, load no,
		order no, order id, po, po no, p o, p o no, purchase order, purchase order no, referenz, referenznummer, auftragsnummer,
		referencia, referentie, riferimento`),
	origin: names(`origin, from, origin port, port of origin, port of loading, pol, loading port, load port, origin city,
		origin location, place of origin, ship from, shipped from, pickup, pickup location, pickup city, departure port,
		origin country, country of origin, herkunft, ursprung, von, abgangsort, ladehafen, origine, provenance, origen,
		origem, herkomst`),
	destination: names(`destination, to, destination port, port of destination, port of discharge, pod, discharge port,
		destination city, destination location, final destination, ship to, shipped to, deliver to, delivery location,
		delivery city, place of delivery, arrival port, destination country, ziel, zielort, zielhafen, nach, bestimmungsort,
		destino, bestemming, destinazione`),
	creationDate: names(`creation date, created date, date created, created, created on, order date, booking date, date,
		ship date, shipment date, shipping date, date shipped, shipped, dispatch date, pickup date, loading date,
		departure date, etd, created at, datum, erstellt, erstelldatum, auftragsdatum, date de creation, fecha, dato`),
	deliveryDate: names(`delivery date, date of delivery, deliver by, scheduled delivery date, planned delivery date,
		expected delivery date, estimated delivery date, requested delivery date, due date, eta, expected delivery,
		estimated delivery, arrival date, actual delivery date, date delivered, delivered on, lieferdatum, liefertermin,
		date de livraison, fecha de entrega, leverdatum`),
	weightUnit: names(`weight unit, weight units, weight uom, unit of weight, gross weight unit, gewichtseinheit`),
	volumeUnit: names(`volume unit, volume units, volume uom, unit of volume`),
}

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
