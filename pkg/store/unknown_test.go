package store

import (
	"testing"

	"github.com/go-json-experiment/json/jsontext"
)

type part struct {
	ID    int `json:"id"`
	Count int `json:"count,omitzero"`
}

type whole struct {
	Meta  `json:"-"`
	Name  string `json:"name,omitempty"`
	Owner part   `json:"owner,omitzero"`
	Parts []part `json:"parts,omitempty"`
}

func (*whole) Index() Index { return Index{} }

func TestARewriteKeepsUnknownFieldsWithWhatTheyBelongTo(t *testing.T) {
	const parts = `{"parts":[{"id":1,"x":1},{"x":2,"id":2}]}`
	for _, c := range []struct {
		name, stored string
		change       func(*whole)
		want         string
	}{
		{"a field is changed", `{"x":[{"y":null}],"name":"a"}`, func(w *whole) { w.Name = "b" }, `{"name":"b","x":[{"y":null}]}`},
		{"a field is cleared", `{"name":"a","x":1}`, func(w *whole) { w.Name = "" }, `{"x":1}`},
		{"a zero is set", `{"name":"","x":1}`, func(w *whole) { w.Name = "b" }, `{"name":"b","x":1}`},
		{
			"an object is changed", `{"owner":{"id":1,"x":1}}`,
			func(w *whole) { w.Owner.Count++ }, `{"owner":{"id":1,"count":1,"x":1}}`,
		},
		{"an object is another", `{"owner":{"id":1,"x":1}}`, func(w *whole) { w.Owner.ID = 2 }, `{"owner":{"id":2}}`},
		{"an object is cleared", `{"owner":{"id":1,"x":1}}`, func(w *whole) { w.Owner = part{} }, `{}`},
		{"an item is removed", parts, func(w *whole) { w.Parts = w.Parts[1:] }, `{"parts":[{"id":2,"x":2}]}`},
		{
			"an item is changed, and one is put first", parts, func(w *whole) { w.Parts = []part{{ID: 3}, {ID: 1, Count: 1}} },
			`{"parts":[{"id":3},{"id":1,"count":1,"x":1}]}`,
		},
		{
			"5.0 is not unknown", `{"owner":{"id":5.0},"x":0.5}`,
			func(w *whole) { w.Owner.Count++ }, `{"owner":{"id":5,"count":1},"x":0.5}`,
		},
	} {
		got := jsontext.Value(rewrite(t, c.stored, c.change))
		want := jsontext.Value(c.want)
		if got.Canonicalize() != nil || want.Canonicalize() != nil || got.String() != want.String() {
			t.Errorf("%s: got %s, want %s", c.name, got, want)
		}
	}
}

// countFirst has its id last, as a reordering of a struct's fields would leave it.
type countFirst struct {
	Meta  `json:"-"`
	Parts []struct {
		Count int `json:"count"`
		ID    int `json:"id"`
	} `json:"parts"`
}

func (*countFirst) Index() Index { return Index{} }

func TestAnItemIsKnownByItsIDWhereverThatStands(t *testing.T) {
	doc, err := unmarshal[*countFirst](Record{Body: []byte(`{"parts":[{"count":7,"id":1,"x":1},{"count":7,"id":2,"x":2}]}`)})
	if err != nil {
		t.Fatal(err)
	}
	doc.Parts[0].Count++
	r, err := new(Collection[*countFirst]).encode(doc)
	const want = `{"parts":[{"count":8,"id":1,"x":1},{"count":7,"id":2,"x":2}]}`
	if err != nil || string(r.Body) != want {
		t.Errorf("got %s and %v, want %s", r.Body, err, want)
	}
}

func TestNoChangeGivesTheSameBytesAndSoNoWrite(t *testing.T) {
	const stored = `{"x":12345678901234567890.10,"name":"a"}`
	if got := rewrite(t, stored, func(*whole) {}); got != stored {
		t.Errorf("got %s", got)
	}
}

func rewrite(t *testing.T, stored string, change func(*whole)) string {
	t.Helper()
	doc, err := unmarshal[*whole](Record{Body: []byte(stored)})
	if err != nil {
		t.Fatal(err)
	}
	change(doc)
	r, err := new(Collection[*whole]).encode(doc)
	if err != nil {
		t.Fatal(err)
	}
	return string(r.Body)
}
