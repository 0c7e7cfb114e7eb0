package manifest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/words"
)

// field is an attribute of a load that a column can give, or the unit of one. They are in the order of their names.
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
	fields
)

var fieldNames = [fields]string(api.ManifestFields())

func (f field) String() string { return fieldNames[f] }

// unitField returns the field that has the unit of an amount.
func (f field) unitField() field { return f - weight + weightUnit }

var amounts = []field{weight, volume}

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

// bareUnits name the unit of the amount that is just before them.
var bareUnits = names(`unit, units, uom, unit of measure, einheit`)

var abbreviations = map[string]string{
	"wt": "weight", "wgt": "weight", "vol": "volume", "ref": "reference", "desc": "description", "dest": "destination",
	"number": "no", "nr": "no", "num": "no", "nbr": "no", "cust": "customer",
}

func names(list string) (all []string) {
	for name := range strings.SplitSeq(list, ",") {
		all = append(all, strings.Join(strings.Fields(name), ""))
	}
	return all
}

var (
	camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	bracketed = regexp.MustCompile(`[(\[（][^)\]）]*[)\]）]`)
)

// heading is what a header says.
type heading struct {
	words []string
	unit  *unit
	// unclear says that it may name a unit, and which is not known.
	unclear bool
}

func parseHeading(text string) (h heading) {
	h.words = normalise(text)
	// A unit has up to three words, as in "cu. ft." or "m^3", and comes last or else first.
	for length := 3; length > 0 && h.unit == nil; length-- {
		last := len(h.words) - length
		if last < 0 {
			continue
		}
		if h.unit = units[strings.Join(h.words[last:], "")]; h.unit != nil {
			h.words = h.words[:last]
		} else if h.unit = units[strings.Join(h.words[:length], "")]; h.unit != nil && len(h.words[0]) > 1 {
			h.words = h.words[length:]
		} else {
			h.unit = nil
		}
	}
	mayBeUnit := func(word string) bool { return isUnclear(word) || (units[word] != nil && len(word) > 1) }
	h.unclear = slices.ContainsFunc(h.words, mayBeUnit)
	for _, word := range normalise(strings.Join(bracketed.FindAllString(text, -1), " ")) {
		h.unclear = h.unclear || (h.unit == nil && !slices.Contains([]string{"gross", "net", "total", "optional"}, word))
	}
	h.words = slices.DeleteFunc(h.words, func(word string) bool { return word == "in" || slices.Contains(unclearUnits, word) })
	return h
}

func normalise(text string) []string {
	all := words.Split(strings.NewReplacer("#", " no ", "№", " no ", "º", "o").Replace(camelCase.ReplaceAllString(text, "$1 $2")))
	for i, word := range all {
		if full := abbreviations[word]; full != "" {
			all[i] = full
		}
	}
	return all
}

// The ranks of a header that is no usual name.
const (
	onlyUnit = 100 + iota
	byKeyWord
	noMatch
)

// rank says how well a header fits a field. Lower is better.
func rank(f field, header string) int {
	name, h := strings.Join(normalise(header), ""), parseHeading(header)
	candidates := []string{name, strings.Join(normalise(bracketed.ReplaceAllString(header, "")), "")}
	if f == weight || f == volume {
		candidates = []string{name, strings.Join(h.words, "")}
		if h.unit != nil && h.unit.of != f {
			return noMatch
		}
	}
	for _, candidate := range candidates {
		if i := slices.Index(usualNames[f], candidate); i >= 0 {
			return i
		}
	}
	lacks := func(word string) bool { return !slices.Contains(h.words, word) }
	isOther := func(word string) bool {
		return slices.Contains(otherThings, word) && !slices.Contains(keyWords[f], word)
	}
	saysNoMore := len(h.words) == 0 || slices.Equal(h.words, []string{"total"})
	switch {
	case h.unit != nil && h.unit.of == f && len(h.unit.name) > 1 && saysNoMore:
		return onlyUnit
	case keyWords[f] != nil && !slices.ContainsFunc(keyWords[f], lacks) && !slices.ContainsFunc(h.words, isOther):
		return byKeyWord
	}
	return noMatch
}
