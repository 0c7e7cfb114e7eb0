package words

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/store"
)

func TestTextsThatDifferOnlyInCaseAreEqual(t *testing.T) {
	for _, pair := range [][2]string{{"Sea Witch", "SEA WITCH"}, {"Straße", "STRASSE"}, {"Café", "CAFE\u0301"}} {
		if FoldCase(pair[0]) != FoldCase(pair[1]) {
			t.Errorf("%q and %q differ", pair[0], pair[1])
		}
	}
	if FoldCase("Café") == FoldCase("Cafe") {
		t.Error("an accent was taken for a case")
	}
}

// indexed reports whether every condition of a query leads to a text that is stored in a format.
func indexed(q Query, format int, text string) bool {
	tags := append(Tags(format, text), store.All)
	return !slices.ContainsFunc(q.Conditions(nil), func(c store.Condition) bool {
		for or := &c; or != nil && slices.Contains(tags, c.Tag); or = or.Or {
			if slices.ContainsFunc(tags, func(tag string) bool { return strings.HasPrefix(tag, or.Prefix) }) {
				return false
			}
		}
		return true
	})
}

func wantFound(t *testing.T, format int, text, queries string, want bool) {
	t.Helper()
	for query := range strings.SplitSeq(queries, "|") {
		q := Parse(format, query)
		if query != "" && (q.Matches(text) != want || (want && !indexed(q, format, text))) {
			t.Errorf("in format %d, %q finds %q: want %t", format, query, text, want)
		}
	}
}

func TestWhatAQueryFinds(t *testing.T) {
	for _, c := range []struct{ text, found, foundSince3, missed string }{
		{"Frozen cod fillets", "cod|FRO fil|fillets, frozen|c", "", "rozen|codfish|cod tuna|frozencod"},
		{"Crème brûlée", "creme|BRULEE|crème|cre\u0300me", "", "cream"},
		{"Tromsø Łódź Straße İzmir", "tromso|lodz|strasse|izmir|IZMIR", "tromsoe", "troms0"},
		{"Lübeck", "lubeck|LÜB", "Luebeck|lue", "lobeck"},
		{"Luebeck Aarhus", "luebeck", "Lübeck|Århus|lu\u0308b", "lubeck|arhus"},
		{"Lubeck", "Lübeck", "", "luebeck"},
		{"PO-2026/0042", "po-2026/0042|0042|po 20", "po2026|20260042|P.O. 2026 00 42", "42|po0042|026"},
		{"MSCU1234567", "mscu123", "MSCU 123456-7|1234567|msc u 123|123 456 7", "234567|MSCU 123456-8|TGHU1234567"},
		{"TGHU 765432-1", "765432|tghu 765432-1", "TGHU7654321|7654321|tghu-7654321", "7654322|TGHU1"},
		{"Tiles for AB12CD34, blue", "ab12 blue", "1234|AB 12 CD 34 tiles", "tilesfor|234|1243|cd34"},
		{"ＡＢＣ１２", "abc12", "12|abc-12", "2"},
		{"냉동망고 2kg", "냉동", "망고|동망|망고 2 kg", "고망|망고스"},
		{"冷凍まぐろの切り身", "まぐろ|切り身|凍|まぐろの切り", "", "まくろ|切身"},
		{"上海港40ft", "海港|40f|上海 40", "40 ft", "港上"},
		{"กุ้งแช่แข็ง", "แช่แข็ง", "", "ปลา"},
		{"Ξυλεία Пшеница", "ξυλεια|ПШЕН", "", "шен"},
		{"قَمْح", "قمح", "", "مح"},
		{"Donaudampfschifffahrtsgesellschaft", "donaudampfschifffahrtsgesell", "", "donaudampfschifffahrtsgesetz"},
	} {
		for _, format := range []int{wordFormat, codeFormat} {
			wantFound(t, format, c.text, c.found, true)
			wantFound(t, format, c.text, c.foundSince3, format == codeFormat)
			wantFound(t, format, c.text, c.missed, false)
		}
	}
}

func TestACodeDoesNotGoOnInAnotherText(t *testing.T) {
	if Parse(codeFormat, "po1041").Matches("PO", "1041") {
		t.Error("two fields were read as one code")
	}
}

func TestTheKeysOfAName(t *testing.T) {
	for name, want := range map[string]string{
		"Leith": "leith", "TROMSØ": "tromso tromsoe tromsø", "Café": "cafe café", "\u0301": "\u0301",
	} {
		if got := strings.Join(NameKeys(codeFormat, name), " "); got != want {
			t.Errorf("%q has the keys %q, want %q", name, got, want)
		}
		if got := NameKeys(wordFormat, name); len(got) != 1 || !strings.HasSuffix(want, got[0]) {
			t.Errorf("%q had the keys %q", name, got)
		}
	}
}

// eachSearch gives random texts, each with a query that is a part of it with some characters dropped or added.
func eachSearch(visit func(text, query string)) {
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune("aabue1120É é-.ßüøÅ海港のーガก้⚓망고ㄱ\u0301\u0308\u00ad")
	for range 6000 {
		few := letters[:8+random.IntN(len(letters)-7)]
		text := make([]rune, 1+random.IntN(40))
		for i := range text {
			text[i] = few[random.IntN(len(few))]
		}
		from := random.IntN(len(text))
		query := slices.Clone(text[from : from+1+random.IntN(len(text)-from)])
		if random.IntN(2) == 0 {
			query = slices.DeleteFunc(query, func(r rune) bool { return kindOf(codeFormat, r) == separator })
			query = slices.Insert(query, random.IntN(len(query)+1), '-')
		}
		visit(string(text), string(query))
	}
}

func TestTheIndexLeadsToWhateverMatchesInItsFormatOrAnEarlierOne(t *testing.T) {
	for _, formats := range [][2]int{{wordFormat, wordFormat}, {wordFormat, codeFormat}, {codeFormat, codeFormat}} {
		asked, stored, matches := formats[0], formats[1], 0
		eachSearch(func(text, query string) {
			q := Parse(asked, query)
			match, leads := q.Matches(text), indexed(q, stored, text)
			if match {
				matches++
			}
			if (match && !leads) || (leads && !match && asked == stored && q.IndexDecides()) {
				t.Fatalf("formats %d: %q matches %q is %t, and the index says %t", formats, query, text, match, leads)
			}
		})
		if matches < 1200 {
			t.Errorf("formats %d: only %d queries matched", formats, matches)
		}
	}
}

func TestALaterFormatLosesNoMatchAndNoTag(t *testing.T) {
	gained := 0
	eachSearch(func(text, query string) {
		before, now := Parse(wordFormat, query).Matches(text), Parse(codeFormat, query).Matches(text)
		if before && !now {
			t.Fatalf("%q no longer finds %q", query, text)
		}
		if now && !before {
			gained++
		}
		tags := slices.Concat(Tags(codeFormat, text), NameKeys(codeFormat, text))
		for _, tag := range slices.Concat(Tags(wordFormat, text), NameKeys(wordFormat, text)) {
			if !slices.Contains(tags, tag) {
				t.Fatalf("%q has lost the tag %q", text, tag)
			}
		}
	})
	if gained < 300 {
		t.Errorf("only %d queries find more", gained)
	}
}
