package manifest

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/services/internal/words"
)

// sense is a set of what words mean. The words only suggest a reading: where
// one is missing here, the file's figures decide, or else there is a doubt.
type sense uint32

const (
	weighs sense = 1 << iota
	holds
	gross
	net
	packaging
	total
	subtotal
	// wholeLine is what an amount can be "per" and still be that of the row.
	wholeLine
	per
	piece
	pack
	count
	// numbered is as in "Carton no" and "No of cartons".
	numbered
	money
	tax
	// derived makes a weight or a volume one that is not the cargo's own.
	derived
	// measure is a thing other than a weight, a volume or a count, or its unit.
	measure
	// identifier names or classifies a row.
	identifier
	size
	long
	wide
	high
	goods
	unitWord
	preposition
	filler

	notAnAmount = packaging | money | tax | derived | measure | identifier
)

var vocabulary = wordsOf(map[sense]string{
	weighs: `weight weights weighs mass masse massa masa gewicht gewichte poids pds peso pesos vekt vikt vægt paino waga
		hmotnost váha súly tömeg ağırlık greutate berat вес масса вага βάρος وزن משקל น้ำหนัก 重量 重 중량 무게`,
	weighs | gross: `gw gwt vgm`,
	weighs | net:   `nw nwt`,
	holds: `volume volumen volum volym cube cubage cubic measurement meas tilavuus objem objętość hacim объем 体积 體積
		容積 材积 부피`,
	gross:     `gross grs brutto bruto brut brute bruttó lordo hrubá брутто 毛`,
	net:       `net nett netto neto nette líquido čistá нетто 净 淨 正味 순`,
	packaging: `tare tara taara тара 皮`,
	total: `total totals totale totales totaal totalt totali totaux ttl tot sum summe summa suma gesamt gesamtsumme razem celkem
		yhteensä toplam összesen jumlah итого всего общий σύνολο 合计 合計 总计 總計 共计 总 總 総 합계 총`,
	total | subtotal: `subtotal subtotals subtotaal subtotale zwischensumme delsum delsumma 小计 小計 소계`,
	wholeLine:        `line row order shipment load lot position consignment`,
	per:              `per pro je par por за 每`,
	per | piece:      `each ea einzel unitario unitaire unitário единицы 单 單 単`,
	piece:            `pc pcs pce piece pieces stk stück st stuks pieza piezas pz pza pezzi szt ks kpl шт item c62 h87 nar 个 個 개`,
	pack: `ctn ctns carton cartons ct cs karton kartons box boxes bx case cases pkg pkgs package packages pk pack packs pallet
		pallets plt plts pal palette paletten skid skids crate crates bag bags sack sacks drum drums roll rolls bale bales bundle
		bundles coil coils barrel set sets pair pairs dozen colis colli collo kolli bulto bultos volumes
		caja cajas мест 箱 件 カートン`,
	count: `qty quantity quantities qte qté qnty count menge anzahl antall antal aantal cantidad cant quantité quantità
		quantidade qtd ilość množství počet количество 数量 數量 数 數 수량`,
	numbered: `no 号 號`,
	money: `price prices cost costs value amount amt rate charge charges fee fees freightcost usd eur gbp cny rmb preis wert
		betrag prix valeur montant precio valor importe prezzo pris cena цена стоимость сумма 价 價 金额 金額`,
	tax: `vat tax gst duty mwst ust tva iva btw mva moms dph ндс 税`,
	derived: `chargeable billable billed volumetric dimensional max min maximum minimum limit capacity payload avg average
		difference diff variance tolerance cumulative running ratio density`,
	measure: `m m2 cm mm km ft inch inches miles distance days day hours temp temperature percent pct year week month date time
		lat lon lng latitude longitude`,
	identifier: `id code zip postcode postal class band status type hs tariff sku ean barcode seal phone page pos index from to
		priority zone bay dock deck un carrier customer client shipper consignee mode remarks notes comments colour color`,
	size:        `dimension dimensions dim dims size sizes abmessungen medidas 尺寸`,
	long:        `length len länge longueur largo lunghezza lengte lengde длина 长 長`,
	wide:        `width breite largeur ancho larghezza breedte bredde ширина 宽 寬 幅`,
	high:        `height ht höhe hauteur alto altezza hoogte høyde высота 高`,
	goods:       `goods description наименование товар 品名 货物 貨物 货名 品目 품명 상품명`,
	unitWord:    `unit units uom einheit unité unidad unità 单位 單位 単位`,
	preposition: `in en em i v w в`,
	filler: `of the a all are is and with for incl including approx about est estimated actual declared optional parcel cargo
		freight shipping shipped ordered packed product container grand sub ges de del la alle des 名称`,
})

// placeholders stand where a value is not known.
var placeholders = strings.Fields("na none null nil tba tbc tbd unknown pending noref")

func wordsOf(lists map[sense]string) map[string]sense {
	all := map[string]sense{}
	for s, list := range lists {
		for _, word := range words.Split(list) {
			all[word] |= s
		}
	}
	return all
}

func isKnown(word string) bool { return vocabulary[word] != 0 || units[word] != nil }

// splitCompound returns the known words that one is made of, with what is left over, as for Bruttogewicht or 总毛重.
func splitCompound(word string) []string {
	first, _ := utf8.DecodeRuneInString(word)
	switch {
	case isKnown(word) || len(word) > 60:
		return []string{word}
	case unicode.In(first, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
		return splitUnspaced(word)
	}
	for i := range word {
		start, end := word[:i], word[i:]
		if i == 0 || !isKnown(end) {
			continue
		}
		// The end of a compound says what it is.
		isHead := len(end) > 3 && vocabulary[end]&(weighs|holds|money) != 0
		if isHead || (len(start) > 1 && vocabulary[start]&(weighs|holds) != 0 && len(end) > 1) {
			return append(splitCompound(start), end)
		}
	}
	return []string{word}
}

// splitUnspaced takes the longest known word at each place, and else one character.
func splitUnspaced(text string) (parts []string) {
	for text != "" {
		_, end := utf8.DecodeRuneInString(text)
		for i := range text + " " {
			if i > end && isKnown(text[:i]) {
				end = i
			}
		}
		parts, text = append(parts, text[:end]), text[end:]
	}
	return parts
}
