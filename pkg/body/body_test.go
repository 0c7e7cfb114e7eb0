package body

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"testing"

	"github.com/marina-freight/marina/pkg/fault"
)

// FuzzParse holds Parse to the standard library, which accepts more.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`{"a":1,"b":{"c":[true,null,{}]},"":"\u00e9" , "d" : [ ] }`, "", " \r\n", "{}", "[]", `{"a":1}x`, `{"a":1,"a":2}`,
		`{"a":[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]}`,
		"\xef\xbb\xbf{}", "\xff\xfe{\x00}\x00", "\xff\xfe{\x00}", "\x00\x00\x00{\x00\x00\x00}",
		"{\"a\":\"\xe9\"}", `{"a":"\ud800"}`, `{"a"`,
	} {
		f.Add([]byte(seed), "")
		f.Add([]byte(seed), "windows-1252")
	}
	f.Fuzz(func(t *testing.T, raw []byte, charset string) {
		members, err := Parse(raw, charset)
		if err != nil {
			if fault.From(err).Detail == "" || (!errors.Is(err, fault.MalformedBody) && !errors.Is(err, fault.UnsupportedMedia)) {
				t.Errorf("the error %v does not explain itself", err)
			}
			return
		}
		got, want := map[string]json.RawMessage{}, map[string]json.RawMessage{}
		for _, m := range members {
			got[m.Name] = json.RawMessage(m.Value)
		}
		if text, _ := toUTF8(raw, charset); len(bytes.TrimSpace(text)) > 0 {
			err = json.Unmarshal(text, &want)
		}
		same := maps.EqualFunc(got, want, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) })
		if err != nil || len(got) != len(members) || !same {
			t.Errorf("got %q, want %q and the error %v", got, want, err)
		}
	})
}
