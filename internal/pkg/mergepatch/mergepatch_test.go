package mergepatch

import "testing"

func TestApply(t *testing.T) {
	for _, c := range [][3]string{
		{`{"a":1,"b":2}`, `{"a":5}`, `{"a":5,"b":2}`},
		{`{"a":1,"b":2}`, `{"a":null,"c":null}`, `{"b":2}`},
		{`{"b":1}`, `{"c":2,"a":3}`, `{"b":1,"c":2,"a":3}`},
		{`{"a":1}`, `{"A":2}`, `{"a":1,"A":2}`},
		{`{"a":1}`, `{"\u0061":2}`, `{"a":2}`},
		{`{"a":null}`, `{"b":1}`, `{"a":null,"b":1}`},
		{`{"a":{"b":{"c":1,"d":2}}}`, `{"a":{"b":{"c":null}}}`, `{"a":{"b":{"d":2}}}`},
		{`{"a":[1,{"b":2}]}`, `{"a":[null,{"c":null}]}`, `{"a":[null,{"c":null}]}`},
		{`[1]`, `{"a":{"b":null},"c":null}`, `{"a":{}}`},
		{`{"a":1}`, `"text"`, `"text"`},
		{`{"a":1}`, `{}`, `{"a":1}`},
		{`{"$id":9007199254740993,"x":1.10}`, `{"a.b\"":1e400}`, `{"$id":9007199254740993,"x":1.10,"a.b\"":1e400}`},
	} {
		if got := Apply(c[0], c[1]); got != c[2] {
			t.Errorf("%s patched with %s is %s, and not %s", c[0], c[1], got, c[2])
		}
	}
}

func TestJoinKeepsNulls(t *testing.T) {
	const want = `{"a":{"b":null,"c":2,"d":3},"e":null,"f":{"g":1}}`
	if got := Join(`{"a":{"b":1,"c":2},"e":1,"f":null}`, `{"a":{"b":null,"d":3},"e":null,"f":{"g":1}}`); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
