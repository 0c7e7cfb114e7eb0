# What the manifest reader knows of languages. Case and accents do not matter.

# Each field's usual headers, the likeliest first. A field with none is known by its name and its label.
headers:
  item: >-
    item, content, contents, goods, item description, goods description, description of goods, cargo description,
    description, cargo, commodity, item name, product name, product description, commodity description, product,
    material, material description, article, items, merchandise, ware, waren, warenbeschreibung, bezeichnung,
    beschreibung, artikel, inhalt, marchandise, marchandises, designation, descripcion, mercancia, articulo,
    producto, omschrijving, descrizione, descricao, vare, name, load, part, sku, product code, product id, item
    code, item no, item id, part no
  weight: >-
    weight, gross weight, weight gross, total weight, total gross weight, weight total, gw, g w, cargo weight,
    shipment weight, shipping weight, actual weight, load weight, mass, gross mass, gross, net weight, weight net,
    nw, n w, net, gewicht, bruttogewicht, gesamtgewicht, nettogewicht, poids, poids brut, poids net, peso, peso
    bruto, peso lordo, vekt, vikt
  volume: >-
    volume, total volume, volume total, gross volume, cargo volume, cube, cubage, measurement, meas, volumen, volum
  reference: >-
    reference, reference no, customer reference, customer reference no, your reference, shipment reference, order
    reference, booking reference, shipment id, shipment no, consignment no, consignment id, consignment, tracking
    no, tracking id, waybill, waybill no, b l, b l no, bl no, bol, bill of lading, awb, awb no, booking no, load id,
    load no, order no, order id, po, po no, p o, p o no, purchase order, purchase order no, referenz,
    referenznummer, auftragsnummer, referencia, referentie, riferimento
  origin: >-
    origin, from, origin port, port of origin, port of loading, pol, loading port, load port, origin city, origin
    location, place of origin, ship from, shipped from, pickup, pickup location, pickup city, departure port, origin
    country, country of origin, herkunft, ursprung, von, abgangsort, ladehafen, origine, provenance, origen, origem,
    herkomst
  destination: >-
    destination, to, destination port, port of destination, port of discharge, pod, discharge port, destination
    city, destination location, final destination, ship to, shipped to, deliver to, delivery location, delivery
    city, place of delivery, arrival port, destination country, ziel, zielort, zielhafen, nach, bestimmungsort,
    destino, bestemming, destinazione
  creation_date: >-
    creation date, created date, date created, created, created on, order date, booking date, date, ship date,
    shipment date, shipping date, date shipped, shipped, dispatch date, pickup date, loading date, departure date,
    etd, created at, datum, erstellt, erstelldatum, auftragsdatum, date de creation, fecha, dato
  delivery_date: >-
    delivery date, date of delivery, deliver by, scheduled delivery date, planned delivery date, expected delivery
    date, estimated delivery date, requested delivery date, due date, due, eta, expected delivery, estimated delivery,
    arrival date, actual delivery date, date delivered, delivered on, lieferdatum, liefertermin, date de livraison,
    fecha de entrega, leverdatum
  customer: >-
    customer, customer name, client, client name, account name, sold to, bill to, kunde, kundenname, auftraggeber,
    kund, cliente, klant, klient, asiakas, клиент, 客户, 客戶, 顧客, 고객, consignee, consignee name, shipper, shipper name
  weight_unit: weight unit, weight units, weight uom, unit of weight, gross weight unit, gewichtseinheit
  volume_unit: volume unit, volume units, volume uom, unit of volume

# The words that have a sense, or two. The senses are described in vocabulary.go.
senses:
  weighs: >-
    weight weights weighs mass masse massa masa gewicht gewichte poids pds peso pesos vekt vikt vægt paino waga
    hmotnost váha súly tömeg ağırlık greutate berat вес масса вага βάρος وزن משקל น้ำหนัก 重量 重 중량 무게
  weighs gross: gw gwt vgm
  weighs net: nw nwt
  holds: >-
    volume volumen volum volym cube cubage cubic measurement meas tilavuus objem objętość hacim объем 体积 體積 容積 材积 부피
  gross: gross grs brutto bruto brut brute bruttó lordo hrubá брутто 毛
  net: net nett netto neto nette líquido čistá нетто 净 淨 正味 순
  packaging: tare tara taara тара 皮
  total: >-
    total totals totale totales totaal totalt totali totaux ttl tot sum summe summa suma gesamt gesamtsumme razem
    celkem yhteensä toplam összesen jumlah итого всего общий σύνολο 合计 合計 总计 總計 共计 总 總 総 합계 총
  total subtotal: subtotal subtotals subtotaal subtotale zwischensumme delsum delsumma 小计 小計 소계
  wholeLine: line row order shipment load lot position consignment
  per: per pro je par por за 每
  per piece: each ea einzel unitario unitaire unitário единицы 单 單 単
  piece: >-
    pc pcs pce piece pieces stk stück st stuks pieza piezas pz pza pezzi szt ks kpl шт item c62 h87 nar 个 個 개
  pack: >-
    ctn ctns carton cartons ct cs karton kartons box boxes bx case cases pkg pkgs package packages pk pack packs
    pallet pallets plt plts pal palette paletten skid skids crate crates bag bags sack sacks drum drums roll rolls
    bale bales bundle bundles coil coils barrel set sets pair pairs dozen colis colli collo kolli bulto bultos
    volumes caja cajas мест 箱 件 カートン
  count: >-
    qty quantity quantities qte qté qnty count menge anzahl antall antal aantal cantidad cant quantité quantità
    quantidade qtd ilość množství počet количество 数量 數量 数 數 수량
  numbered: no 号 號
  money: >-
    price prices cost costs value amount amt rate charge charges fee fees freightcost usd eur gbp cny rmb preis wert
    betrag prix valeur montant precio valor importe prezzo pris cena цена стоимость сумма 价 價 金额 金額
  tax: vat tax gst duty mwst ust tva iva btw mva moms dph ндс 税
  derived: >-
    chargeable billable billed volumetric dimensional max min maximum minimum limit capacity payload avg average
    difference diff variance tolerance cumulative running ratio density
  measure: >-
    m m2 cm mm km ft inch inches miles distance days day hours temp temperature percent pct year week month date
    time lat lon lng latitude longitude
  identifier: >-
    id code zip postcode postal class band status type hs tariff sku ean barcode seal phone page pos index from to
    priority zone bay dock deck un carrier customer client shipper consignee mode remarks notes comments colour
    color dangerous hazardous
  size: dimension dimensions dim dims size sizes abmessungen medidas 尺寸
  long: length len länge longueur largo lunghezza lengte lengde длина 长 長
  wide: width breite largeur ancho larghezza breedte bredde ширина 宽 寬 幅
  high: height ht höhe hauteur alto altezza hoogte høyde высота 高
  goods: goods description наименование товар 品名 货物 貨物 货名 品目 품명 상품명
  unitWord: unit units uom einheit unité unidad unità 单位 單位 単位
  preposition: in en em i v w в
  filler: >-
    of the a all are is and with for incl including approx about est estimated actual declared optional parcel cargo
    freight shipping shipped ordered packed product container grand sub ges de del la alle des 名称

# Each unit's name, its code in UN/ECE Recommendation 20, and its other spellings, under its size.
# Sizes are in kilograms, litres and decimetres.
weights:
  1: >-
    kg kgm kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos кг 公斤 千克 กก كجم كغ
  0.001: g grm gm gms gram grams gramm gramme grammes gramos г 克
  1000: >-
    t tne mt mts tonne tonnes tonnen tonn metricton metrictons metrictonnes tonelada toneladas tonnellate т тонн 吨 噸
    トン 톤
  0.45359237: lb lbr lbs pound pounds libras 磅
  0.028349523125: oz onz ounce ounces
  907.18474: short-ton stn shorttons
  1016.0469088: long-ton ltn longtons
  100: decitonne dtn
  1000000: kilotonne ktn
  0.000001: milligram mgm
  45.359237: us-cwt cwa
  50.80234544: uk-cwt cwi
  6.35029318: uk-stone sti
volumes:
  1: l ltr dmq ltrs litre litres liter liters dm3 л
  0.001: ml mlt cmq cm3 cc
  100: hectolitre hlt
  1000: m3 mtq cbm cum cubicmeter cubicmeters cubicmetre cubicmetres kubikmeter м3 立方米 立方
  28.316846592: ft3 ftq cft cbf cf cuft cubicft cubicfoot cubicfeet
  0.016387064: in3 inq cuin cubicinches
  764.554857984: yd3 ydq
  3.785411784: us-gal gll usgallons
  4.54609: uk-gal gli
lengths:
  0.01: mm mmt мм 毫米
  0.1: cm cmt cms см 厘米
  10: m mtr metre metres meter meters м 米
  0.254: in inh inch inches
  3.048: ft fot foot feet
