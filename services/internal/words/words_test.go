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

// indexed reports whether every condition of a query leads to a text.
func indexed(q Query, text string) bool {
	tags := append(Tags(text), store.All)
	return !slices.ContainsFunc(q.Conditions(nil), func(c store.Condition) bool {
		begins := func(tag string) bool { return strings.HasPrefix(tag, c.Prefix) }
		return !slices.Contains(tags, c.Tag) || !slices.ContainsFunc(tags, begins)
	})
}

func TestWhatAQueryFinds(t *testing.T) {
	for _, c := range []struct{ text, found, missed string }{
		{"Frozen cod fillets", "cod|FRO fil|fillets, frozen|c", "rozen|codfish|cod tuna"},
		{"Crème brûlée", "creme|BRULEE|crème|cre\u0300me", "cream"},
		{"Tromsø Łódź Straße İzmir", "tromso|lodz|strasse|izmir|IZMIR", "troms0"},
		{"PO-2026/0042", "po-2026/0042|0042|po 20", "42|po2026"},
		{"ＡＢＣ１２", "abc12", "12"},
		{"冷凍まぐろの切り身", "まぐろ|切り身|凍|まぐろの切り", "まくろ|切身"},
		{"上海港40ft", "海港|40f|上海 40", "港上"},
		{"กุ้งแช่แข็ง", "แช่แข็ง", "ปลา"},
		{"Ξυλεία Пшеница", "ξυλεια|ПШЕН", "шен"},
		{"قَمْح", "قمح", "مح"},
		{"Donaudampfschifffahrtsgesellschaft", "donaudampfschifffahrtsgesell", "donaudampfschifffahrtsgesetz"},
	} {
		for query := range strings.SplitSeq(c.found, "|") {
			if q := Parse(query); !q.Matches(c.text) || !indexed(q, c.text) {
				t.Errorf("%q does not find %q", query, c.text)
			}
		}
		for query := range strings.SplitSeq(c.missed, "|") {
			if Parse(query).Matches(c.text) {
				t.Errorf("%q finds %q", query, c.text)
			}
		}
	}
}

func TestTheIndexLeadsToWhateverMatches(t *testing.T) {
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune("aab1É é-ß海港のーガก้⚓\u0301\u00ad")
	text := func(length int) string {
		runes := make([]rune, length)
		for i := range runes {
			runes[i] = letters[random.IntN(len(letters))]
		}
		return string(runes)
	}
	matches := 0
	for range 5000 {
		stored := []rune(text(30))
		from := random.IntN(len(stored))
		query := string(stored[from : from+1+random.IntN(len(stored)-from)])
		if q := Parse(query); q.Matches(string(stored)) {
			matches++
			if !indexed(q, string(stored)) {
				t.Fatalf("%q matches %q, and the index does not lead there", query, string(stored))
			}
		}
	}
	if matches < 1000 {
		t.Errorf("only %d queries matched", matches)
	}
}
