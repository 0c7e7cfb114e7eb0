package manifest

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/marina-freight/marina/pkg/api"
)

// seeds is how many files each test generates.
func seeds() uint64 {
	n, _ := strconv.ParseUint(os.Getenv("MARINA_LISTS"), 10, 64)
	return cmp.Or(n, 600)
}

func (p *packingList) file() string {
	if p.isWorkbook {
		return workbook(p.sheets...)
	}
	return p.sheets[0].delimited(',', "\n", encoding.Nop)
}

func (p *packingList) String() string {
	return fmt.Sprintf("workbook %t, %.3f kg\n%s", p.isWorkbook, p.kilograms, p.sheets[0].delimited(',', "\n", encoding.Nop))
}

// weighsRight allows for each load being rounded up to a gram.
func (p *packingList) weighsRight(report api.ManifestReport) bool {
	return math.Abs(float64(report.Total.Weight)-p.kilograms*1000) <= float64(report.Rows)+0.5
}

// canBeAnswered reports whether some answers to the doubts, one after another, lead to the right weight and no doubt.
func (p *packingList) canBeAnswered(file, query string, depth int) bool {
	m, err := read(file, query, metric)
	switch {
	case err != nil || m.Report.Refused > 0 && len(m.Report.Doubts) == 0 || m.Unsettled || depth > 5:
		return false
	case len(m.Report.Doubts) == 0:
		return p.weighsRight(m.Report)
	}
	return slices.ContainsFunc(m.Report.Doubts[0].Answers, func(a api.ManifestAnswer) bool {
		return p.canBeAnswered(file, query+"&"+a.Query, depth+1)
	})
}

func TestNoGeneratedFileHasAWrongWeightInSilence(t *testing.T) {
	var right, doubted, answerable, refused uint64
	for seed := range seeds() {
		p := generate(seed, false)
		file := p.file()
		m, err := read(file, "", metric)
		switch {
		case err != nil:
			t.Fatalf("seed %d: %v\n%s", seed, err, p)
		case len(m.Report.Problems) > 0:
			refused++
		case len(m.Report.Doubts) > 0:
			doubted++
			if p.canBeAnswered(file, "", 0) {
				answerable++
			}
		case p.weighsRight(m.Report):
			right++
		default:
			t.Errorf("seed %d: %s\n%s", seed, outcome(file, "", metric), p)
		}
	}
	t.Logf("of %d files, %d were right with no question, %d raised a doubt, of which answers put %d right, and %d were refused",
		seeds(), right, doubted, answerable, refused)
	if right < seeds()/3 || answerable < doubted*8/10 {
		t.Error("a reader that always asks or refuses is of no use")
	}
}

func TestACleanFileIsRightAndRaisesNoDoubt(t *testing.T) {
	for seed := range seeds() {
		p := generate(seed, true)
		m, err := read(p.file(), "strict", metric)
		if err != nil || len(m.Report.Problems)+len(m.Report.Doubts) > 0 || !p.weighsRight(m.Report) {
			t.Errorf("seed %d: %s\n%s", seed, outcome(p.file(), "", metric), p)
		}
	}
}

func TestEachAnswerSettlesItsDoubtWithItsWeight(t *testing.T) {
	for seed := range seeds() / 2 {
		p := generate(seed, false)
		m, _ := read(p.file(), "", metric)
		for _, d := range m.Report.Doubts {
			if len(d.Answers) == 0 {
				t.Errorf("seed %d: %+v has no answer", seed, d)
			}
			for _, a := range d.Answers {
				answered, err := read(p.file(), a.Query, metric)
				isSame := func(other api.ManifestDoubt) bool { return other.Message == d.Message }
				if err != nil || answered.Report.Total.Weight != a.Weight || slices.ContainsFunc(answered.Report.Doubts, isSame) {
					t.Errorf("seed %d: %+v gives %s\n%s", seed, a, outcome(p.file(), a.Query, metric), p)
				}
			}
		}
	}
}

func TestAFileReadsTheSameHoweverItIsSaved(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"": unicode.UTF8BOM, "_=16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"_=be": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "charset=windows-1252": charmap.Windows1252,
	}
	for seed := range seeds() / 2 {
		p := generate(seed, seed%2 == 0)
		if p.isWorkbook {
			continue
		}
		want := outcome(p.file(), "", metric)
		for query, e := range encodings {
			if p.totalLabel == "合计" && e == charmap.Windows1252 {
				continue
			}
			separator, lineEnd := rune(p.pick(";", "\t", "|", ",")[0]), p.pick("\n", "\r\n", "\r")
			if got := outcome(p.sheets[0].delimited(separator, lineEnd, e), query, metric); got != want {
				t.Errorf("seed %d, with %q, %q and %s:\n got %s\nwant %s\n%s", seed, separator, lineEnd, e, got, want, p)
			}
		}
	}
}

// FuzzRead takes its input both for delimited text and for a workbook's rows, as sheetOf has them.
func FuzzRead(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(generate(seed, false).sheets[0].delimited(',', "\n", encoding.Nop), "")
	}
	f.Add("Goods^,Weight>,,L x W x H / ,Net,Gross / Tea,1^,2^,1x2x3 m / ~Rice / ,1,2=SUM(C3:C4)", "hidden=skip&sheet=*")
	f.Add("Tea,3,1.5\nRice,1-4,2", "column.item=$A&column.weight=$C&column.quantity=$B&weight_per=piece&set.origin=Oslo")
	f.Fuzz(func(t *testing.T, text, query string) {
		for _, file := range []string{text, workbook(sheetOf("a", text), sheetOf("b", text))} {
			m, err := read(file, query, metric)
			if err != nil || m.Unsettled {
				continue
			}
			var total api.Size
			places := map[string]bool{}
			for _, l := range m.Lines() {
				if places[l.Place] || (!l.Refused && (l.Item == "" || isTooLong(l.Item) || l.Weight+l.Volume <= 0)) {
					t.Errorf("the line %+v cannot be stored", l.ManifestRow)
				}
				if places[l.Place] = true; !l.Refused {
					total = total.Plus(l.Size())
				}
			}
			if total != m.Report.Total {
				t.Errorf("the loads have %v, and the report %v", total, m.Report.Total)
			}
		}
	})
}
