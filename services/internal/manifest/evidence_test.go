package manifest

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
)

func TestAUnitCountsWhereverItIsNamed(t *testing.T) {
	want(t, metric, [][3]string{
		{"Goods,Gross weight,UOM / Rye,12.5,TNE / Oats,800,KGM / Malt,2200,LBR", "", "Rye 12500 | Oats 800 | Malt 997.904"},
		{"Goods,UOM,Weight / Rye,LB,2200 / Oats,KG,800", "", "Rye 997.904 | Oats 800"},
		{"Goods,Weight MTS / Rye,12.5", "", "Rye 12500"},
		{"Goods,Tonnes / Rye,12.5", "", "Rye 12500"},
		{"Mercancía;Peso en toneladas / Cebada;12,5", "", "Cebada 12500"},
		{"All weights in lbs /  / Goods,Weight / Slate,2200", "", "Slate 997.904 | the weight is in lb, as the text around…"},
		{"Goods,Weight / Slate,2200 / Total,2200 / Weights are in pounds", "",
			"Slate 997.904 | = 997.904 | the weight is in lb…"},
		{"Goods,Weight / Slate,2 / Lime,4 / Total,6 t", "", "Slate 2000 | Lime 4000 | = 6000 | …as its total says…"},
		{`xlsx: Item,Weight / Rails,12500@#¸##0.0¸" t" / Line,500@[>=1000]0.0¸" t";0" kg" / ` +
			`Bolts,1500@[>=1000]0.0¸" t";0" kg"`, "",
			"Rails 12500 | Line 500 | Bolts 1500"},
		{"Goods,Net,Gross,Qmx / Rye,9,10,lb / Oats,18,20,lb", "column.weight=Net", "Rye 4.083 | Oats 8.165"},
	})
}

func TestAWordInAUnitsPlaceIsNeverTheTenantsUnit(t *testing.T) {
	want(t, metric, [][3]string{
		{"Goods,Weight,UOM / Rye,12,qq", "", `2 [Weight] "qq" is not a unit of weight; unit.weight says what it stands for`},
		{"Goods,Weight,UOM / Rye,12,qq", "unit.weight=decitonne", "Rye 1200"},
		{"Goods,Weight in maunds / Rye,12", "", "1 [Weight in maunds] the unit of this column is not clear…"},
		{"Weights in maunds / Goods,Weight / Rye,12", "", `2 [Weight] row 1 gives "maunds" as the unit, which is not clear…`},
		{"Goods,Weight,Jedn. / Rye,12,q / Oats,15,q", "", "Rye 12 | Oats 15 | ? unit.weight=kg 27, column.weight_unit=Jedn. 0"},
		{"Goods,Tömb / Rye,12", "column.weight=Tömb", "Rye 12 | ? unit.weight=kg 12, unit.weight=t 12000, unit.weight=lb 5.444"},
	})
}

func TestAWeightMayBeThatOfOnePiece(t *testing.T) {
	const open = "Goods,Qty,Weight (kg) / Slate,40,25 / Lime,10,5"
	want(t, metric, [][3]string{
		{open, "", "Slate 25 | Lime 5 | ? weight_per=line 30, weight_per=piece 1050"},
		{open, "weight_per=piece", "Slate 1000 | Lime 50"},
		{open, "weight_per=line", "Slate 25 | Lime 5"},
		{open + " / Total,50,1050", "", `Slate 1000 | Lime 50 | = 1050 | …multiplied by "Qty"`},
		{open + " / Total,50,30", "", "Slate 25 | Lime 5 | = 30 | row 4 has totals, and is not a load"},
		{"Goods,Qty,Weight (kg) / Slate,1,25", "", "Slate 25"},
		{"Box,Goods,Weight (kg) / 1,Books,12 / 2,Pans,8 / 3,Coats,5", "", "Books 12 | Pans 8 | Coats 5"},
		{"Goods,Cartons,Weight/ctn (kg) / Slate,40,25", "",
			`Slate 1000 | the weight is that of one piece, and is multiplied by "Cartons"`},
		{"Goods,Qty,Weight (kg),Total Weight (kg) / Slate,40,25,1000", "",
			`Slate 1000 | weight is read from "Total Weight (kg)"…`},
		{"Goods,Qty,Weight (kg),Abc / Slate,40,25,1000 / Lime,10,5,50", "", `Slate 1000 | Lime 50 | weight is read from "Abc"…`},
		{"Goods,Carton no,kg/ctn / Slate,1-10,25 / Lime,11,5", "", "Slate 250 | Lime 5 | …"},
		{"Goods,Carton no,kg/ctn / Slate,1 to 10,25", "", "Slate 250 | …"},
		{"Marks,Goods,G.W. (kg) / C/NO. A1-A40,Slate,12 / C/NO. A41-A45,Lime,8", "",
			"Slate 12 | Lime 8 | ? …weight_per=piece 520"},
		{"Ctn from,Ctn to,Goods,G.W./ctn (kg) / 1,40,Slate,12 / 41,,Lime,8", "", "Slate 480 | Lime 8 | …"},
		{"Ctn from,Ctn to,Goods,G.W. (kg) / 1,40,Slate,12 / 41,45,Lime,8", "", "Slate 12 | Lime 8 | ? …weight_per=piece 520"},
		{"Goods,Pallets,Cartons per pallet,Weight per carton (kg) / Slate,2,40,12.5", "", "Slate 1000 | the weight is that…"},
		{"Goods,Cartons,Pcs/ctn,Weight per pc (kg) / Slate,40,50,0.25 / Total,40,,500", "", "Slate 500 | = 500 | …"},
		{"Goods,Pallets,Weight per carton (kg) / Slate,2,12.5", "", "Slate 25 | ? weight_per=line 12.5, weight_per=piece 25"},
		{"Goods,Qty,UOM,Weight per piece (kg) / Socks,40,DOZ,0.2", "", "Socks 8 | ? set.multiplier=1 8, set.multiplier=12 96"},
		{"Goods,Pcs,Metres,kg/m / Beam,10,12,22.4", "column.weight=$D&unit.weight=kg&weight_per=piece&column.multiplier=Metres",
			"Beam 2688"},
		{"Goods,Qty,G.W. / Slate,@50 PCS,@12.50 KGS / ,2000 PCS,500 KGS / Total,2000 PCS,500 KGS", "", "Slate 500 | = 500 | …"},
		{"Goods,G.W. (kg) / Slate,\"@12.5\n500\" / Lime,@8", "", `Slate 500 | 3 [G.W. (kg)] "@8" is not a number`},
		{"Ticket,Goods,Gross (kg) / 5501,Rye,38 / 5502,Rye,37 / 5503,Oats,39", "", "Rye 38 | Rye 37 | Oats 39"},
		{"Goods,Unit weight (kg) / Slate,25", "", "Slate 25 | ? weight_per=line 25"},
		{"Goods,Weight (kg) / Slate,25", "weight_per=piece", "1 [Weight (kg)] no column was recognised as the quantity…"},
		{"Goods,Abc,Weight,Unit / Slate,41,69.3,lb / Lime,20,10,lb", "", "Slate 31.434 | Lime 4.536 | ? weight_per=line…"},
		{"Goods,Qty,Total kg,CBM / Slate,4,100,0.5", "", "Slate 100 0.5 | ? volume_per=line 0.5, volume_per=piece 2"},
	})
}

func TestTheGrossIsTheWeight(t *testing.T) {
	want(t, metric, [][3]string{
		{"Goods,N.W. (kg),Total G.W. (kg) / Slate,950,1000", "", `Slate 1000 | weight is read from "Total G.W. (kg)"…`},
		{"Bezeichnung;Nettogewicht (kg);Brutto (kg) / Schiefer;950;1000", "",
			`Schiefer 1000 | weight is read from "Brutto (kg)"…`},
		{"Goods,Abc (kg),Def (kg) / Slate,950,1000 / Lime,47,50", "", `Slate 1000 | Lime 50 | weight is read from "Def (kg)"…`},
		{"Goods,Abc TNE,Net weight TNE / Slate,1.1,0.9 / Lime,4,3.2", "",
			`Slate 1100 | Lime 4000 | weight is read from "Abc TNE"…`},
		{"Goods,Net,VAT,Gross,Parcel weight (kg) / Slate,100.00,20.00,120.00,850", "", "Slate 850"},
		{"Goods,Net weight (kg),Tare (kg) / Slate,950,50", "", `Slate 1000 | the tare in "Tare (kg)" is added…`},
		{"Goods,Net weight (kg),Abc (kg) / Slate,950,50", "", "Slate 950 | ? column.tare= 950, column.tare=Abc%20%28kg%29 1000…"},
		{"Goods,Gross kg,Pallet tare / Slate,950,22", "", "Slate 950 | ? column.tare= 950, column.tare=Pallet%20tare 972"},
		{"Goods,Net kg,Gross kg,Pallet tare / Slate,950,972,22", "", "Slate 972 | weight is read…"},
		{"Goods,Net kg,Carton tare,Pallet tare / Slate,440,40,25", "", "1 [] the weight is net, and…each have a tare…"},
		{"Goods,Net weight (kg) / Slate,950", "", `Slate 950 | "Net weight (kg)" is a net weight, and the file has no gross`},
		{"Goods,Net weight (kg),Abc / Slate,950,1000 / Lime,47,50.5", "", "Slate 950 | Lime 47 | ? …column.weight=Abc 1050.5…"},
		{"xlsx: Goods^,Weight (kg)>, / ,Net,Gross / Slate,950,1000", "", "Slate 1000 | …the header takes rows 1 to 2"},
		{"Goods,Weight (kg), / ,Net,Gross / Slate,950,1000", "", "Slate 1000 | …the header takes rows 1 to 2"},
		{"Goods,Weight (kg),Weight (kg) / Slate,950,1000", "column.weight=$B", "Slate 950"},
		{"Goods,Weight (kg),Weight (kg) / Slate,950,1000", "column.weight=$c", "Slate 1000"},
	})
}

func TestASumIsATotalIfSomethingElseAgrees(t *testing.T) {
	const header, chance = "Goods,Gross weight (kg) / ", "Slate,20 / Lime,30 / Sand,50"
	want(t, metric, [][3]string{
		{header + "Slate,600 / Slate,400 / Slate Total,1000 / Lime,20 / Lime,30 / Lime Total,50 / Grand Total,1050", "",
			"Slate 600 | Slate 400 | Lime 20 | Lime 30 | = 1050 | rows 4, 7 and 8 have totals, and are not loads"},
		{header + "Slate,1000 / Lime,50 / Subtotal container 1,1050 / Line,20 / Bolts,30 / " +
			"Subtotal container 2,50 / Total,1100", "",
			"Slate 1000 | Lime 50 | Line 20 | Bolts 30 | = 1100 | rows 4, 7 and 8…"},
		{header + "Slate,1000 / Lime,50 / TTL:,1050", "", "Slate 1000 | Lime 50 | = 1050 | row 4…"},
		{header + "Slate,1000 / Total,1000 / Packed in two crates,", "",
			"Slate 1000 | = 1000 | row 3…| row 4 is a heading or a footer…"},
		{header + chance, "", "Slate 20 | Lime 30 | Sand 50 | ? sums=read 100, sums=skip 50"},
		{header + chance, "sums=skip", "Slate 20 | Lime 30 | = 50 | row 4…"},
		{header + chance + " / Total,100", "", "Slate 20 | Lime 30 | Sand 50 | = 100 | row 5…"},
		{header + "Slate,20 / Lime,20", "", "Slate 20 | Lime 20"},
		{"xlsx: " + header + "Slate,20 / Lime,30 / Abc,50=SUM(B2:B3)", "", "Slate 20 | Lime 30 | = 50 | row 4…"},
		{"Goods,Weight,To / Slate,20,Oslo / Lime,30,Leith / Abc,50,", "", "Slate 20 Oslo | Lime 30 Leith | = 50 | row 4…"},
		{"Goods,Weight,CBM / Slate,20,1 / Lime,30,4 / Abc,50,5", "", "Slate 20 1 | Lime 30 4 | = 50 | row 4…"},
		{"Goods,Net kg,Gross kg / Slate,4,5 / Lime,24,30 / Total station,32,35", "",
			"Slate 5 | Lime 30 | Total station 35 | ? sums=…"},
		{header + "Slate,20 / Lime,30 / Total,80", "", "Slate 20 | Lime 30 | ? stated_weight=ignore 50 | = 80 | row 4…"},
		{header + "Slate,20 / Total,20 / Plus 3 pallets: 75 kg", "", "Slate 20 | ? stated_weight=ignore 20 | = 20 | …"},
		{header + "Slate,20 / Total,20 / Packed in 5 kg bags / Net weight 18 kg", "", "Slate 20 | = 20 | row 3…"},
		{header + "Slate,20 / Total,20 / On pallets of 25 kg each. Total gross weight: 45 kg", "", "Slate 20 | ? …| = 45 | …"},
		{"Gross weight:,1.2 t / " + header + "Slate,900", "", "Slate 900 | ? stated_weight=ignore 900 | = 1200"},
	})
}

func TestAColumnsShapeRulesFieldsOut(t *testing.T) {
	want(t, metric, [][3]string{
		{"From (Ctn),To (Ctn),Goods,G.W. (kg) / 1,10,Socks,120 / 11,14,Hats,30", "",
			"Socks 120 | Hats 30 | each weight divides evenly…"},
		{"Item,Description,Gross weight (kg) / 1,Slate,1000 / 2,Lime,50", "", "Slate 1000 | Lime 50"},
		{"№;Товар;Вес нетто, кг;Вес брутто, кг / 1;2;3;4 / 1;Насос;12;13", "", "Насос 13 | …the header takes rows 1 to 2"},
		{"Descrição;Volumes;Peso total (kg);Cubagem (m³) / Granito;1;127;5,2", "", "Granito 127 5.2"},
		{"Goods,Cartons,kg/ctn / Slate,40,tbc / Lime,10,5 / Sand,2,5", "",
			`Lime 50 | Sand 10 | 2 [kg/ctn] "tbc" is not a number…`},
		{"Marks,Goods,Weight / C1,Coffee,900 / ,Crop 2026,", "unweighed=accept", "Coffee and Crop 2026 900"},
		{"品名,毛重(kg),体积(m³) / 石板,1000,1.2", "", "石板 1000 1.2"},
		{"Goods,Weight,Slot / Box,5,2026-03-04 12:00 - 2026-03-04 13:00", "column.delivery_date=Slot", "Box 5 2026-03-04"},
		{"Shipment ID,Weight (kg) / S-1,880", "", "1 [] no column was recognised as the item…set.item=TEXT"},
		{"Shipment ID,Weight (kg),To / S-1,880, / S-2,5,Oslo", "set.item=Cargo&set.destination=Leith",
			"Cargo 880 S-1 Leith | Cargo 5 S-2 Oslo"},
		{"Slate,7,1000 / Lime,2,50", "column.item=$A&column.weight=$C&unit.weight=kg&weight_per=line", "Slate 1000 | Lime 50"},
		{"Goods,Weight / D\xf8evo \xf8ezivo,5", "", "Døevo øezivo 5 | ? charset=windows-1252 5, charset=windows-1250 5…"},
		{"Goods,Weight / D\xf8evo \xf8ezivo,5", "charset=windows-1250", "Dřevo řezivo 5"},
	})
}

func TestAWorkbookHasMoreThanItsCells(t *testing.T) {
	const (
		filtered   = "xlsx: Goods,Weight (kg) / Slate,1000 / ~Lime,50 / Line,20"
		containers = "xlsx: Goods,Weight (kg) / Slate,1000 // Invoice / Goods,Price / Slate,5 // Goods,Weight (kg) / Line,20"
	)
	want(t, metric, [][3]string{
		{filtered, "", "Slate 1000 | Lime 50 | Line 20 | ? hidden=read 1070, hidden=skip 1020"},
		{filtered, "hidden=skip", "Slate 1000 | Line 20"},
		{filtered, "hidden=read", "Slate 1000 | Lime 50 | Line 20"},
		{containers, "", "Slate 1000 | ? sheet=S1 1000, sheet=* 1020, sheet=S3 20"},
		{containers, "sheet=*", "Slate 1000 | Line 20"},
		{"xlsx: Goods,Weight / Slate,1000 // Goods,Tömb / Line,20", "", "Slate 1000 | ? sheet=S1 1000"},
		{"xlsx: Carton,Goods,G.W. (kg),N.W. (kg) / C1^,Locks,12^,7 / ,Keys,,4 / C2,Knobs,9,8", "",
			"Locks and Keys 12 | Knobs 9 | …"},
		{"xlsx: B/L No,Destination,Goods,Weight (kg) / BL-7^,Bergen^,Slate,1000 / ,,Lime,50", "",
			"Slate 1000 BL-7 Bergen | Lime 50 BL-7 Bergen"},
	})
}

func TestListsInSeveralLanguagesAgreeWithTheirTotals(t *testing.T) {
	for file, kilograms := range map[string]api.Amount{
		"xlsx: PACKING LIST>>>>>> / From:,NINGBO,To:,HAMBURG /  / 箱号 C/NO.,货物名称 Goods,数量 QTY (PCS),箱数 CTNS," +
			"单箱毛重 G.W./CTN,总净重 N.W.(KGS),总毛重 G.W.(KGS) / 1-20,Lamps,2000,20,10,170,200 / 21-25,Cable,500,5,16,70,80 / " +
			",TOTAL:,2500,25,,240,280 / SAY TWENTY FIVE CARTONS ONLY": 280,
		"xlsx: Case No.^,Description^,Q'ty^,Weight (kgs)>,,M3^ / ,,,Net,Gross / 1^,Motor,2,300^,340^,0.8^ / ,Coupling,4 / " +
			"2,Panel,1,80,105,1.2 / Total>,,7,380,445,2": 445,
		"N°;Descripción;Bultos;Peso neto (kg);Peso bruto (kg) / 1;Vino;100;780,5;820,5 / 2;Aceite;20;230;255,5 / " +
			";TOTALES;120;1.010,5;1.076,0": 1076,
		"STT,Tên hàng,Số kiện,Trọng lượng tịnh (kg),Trọng lượng cả bì (kg) / 1,Áo,10,120,135 / 2,Quần,6,150,161 / " +
			",Tổng cộng,16,270,296": 296,
		"No,品名,カートン数,正味重量(kg),総重量(kg) / 1,ボルト,10,120,135 / 2,ナット,6,150,161 / ,合計,16,270,296": 296,
		"Product,Bags,Kg per bag,MT / Rice,400,50,20 / Sugar,200,25,5 / Total,600,,25":       25000,
		"Ware;Menge;Gewicht / Kies;40;1000 / Übertrag;;1000 / Ware;Menge;Gewicht / Übertrag;;1000 / " +
			"Sand;2;50 / Summe;;1050": 1050,
	} {
		m, err := read(fileOf(file), "", metric)
		if err != nil || m.Report.Rows != 2 || len(m.Report.Doubts)+len(m.Report.Problems) > 0 ||
			m.Report.Total.Weight != kilograms*api.Unit || m.Report.StatedWeight != kilograms*api.Unit {
			t.Errorf("%s\n got %s\nwant two loads of %d kg", file, outcome(fileOf(file), "", metric), kilograms)
		}
	}
}

func TestDimensionsGiveAVolume(t *testing.T) {
	want(t, metric, [][3]string{
		{"Goods,Weight (kg),L (cm),W (cm),H (cm) / Pump,90,120,80,50", "", "Pump 90 0.48…"},
		{"Goods,Weight (kg),Dimensions / Pump,90,1.2 x 0.8 x 0.5 m", "", "Pump 90 0.48…"},
		{"Goods,Pallets,Total weight (kg),Size (mm) / Pump,2,90,1200*800*500", "", "Pump 90 0.96…"},
		{"Goods,Cases,Total kg,Pallet size (cm) / Jam,60,90,120x80x50", "",
			"Jam 90 0.48 | ? volume_per=line 0.48, volume_per=piece 28.8"},
		{"Goods,Weight (kg),Length,Width,Height / Pump,90,120,80,50", "", "Pump 90 | …unit.length…"},
		{"Goods,Weight (kg),Length,Width,Height / Pump,90,120,80,50", "unit.length=cm", "Pump 90 0.48…"},
		{"Goods,Weight (kg),CBM,Size (cm) / Pump,90,0.6,120x80x50", "", "Pump 90 0.6"},
	})
}

func TestConversionRoundsUpToAThousandthAndNoFurther(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 25))
	for name, kilograms := range map[string]string{"kg": "1", "t": "1000", "g": "0.001", "lb": "0.45359237"} {
		size, _ := new(big.Rat).SetString(kilograms)
		for range 5000 {
			written := big.NewRat(random.Int64N(10_000_000), 1000)
			exact := new(big.Rat).Mul(written, new(big.Rat).Mul(size, big.NewRat(1000, 1)))
			want, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
			value, _ := written.Float64()
			if got, _ := convert(value, units[name], units["kg"]); got != api.Amount(want.Int64()+int64(rest.Sign())) {
				t.Fatalf("%v %s: got %d g, want %s", value, name, got, exact.FloatString(6))
			}
		}
	}
}
