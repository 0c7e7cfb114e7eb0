package body

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/marina-freight/marina/pkg/fault"
)

// wide lists the encodings that a body shows by its first bytes: a byte-order
// mark, or the zeros of an ASCII character, with which all JSON begins.
var wide = []struct {
	name, mark, shape string
	encoding          encoding.Encoding
}{
	{"UTF-32", "\xff\xfe\x00\x00", "x000", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32", "\x00\x00\xfe\xff", "000x", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16", "\xff\xfe", "x0", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16", "\xfe\xff", "0x", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// toUTF8 believes the body's own first bytes, and failing those the charset.
func toUTF8(raw []byte, charset string) ([]byte, error) {
	if text, marked := bytes.CutPrefix(raw, []byte("\xef\xbb\xbf")); marked {
		return text, nil
	}
	for _, w := range wide {
		if text, marked := bytes.CutPrefix(raw, []byte(w.mark)); marked || hasShape(raw, w.shape) {
			return decode(text, w.name, w.encoding)
		}
	}
	if charset == "" || strings.EqualFold(charset, "utf-8") {
		return raw, nil
	}
	declared, err := htmlindex.Get(charset)
	if err != nil {
		return nil, fault.UnsupportedMedia.Withf("the charset %q is not known", charset)
	}
	return decode(raw, charset, declared)
}

func hasShape(raw []byte, shape string) bool {
	for i := range shape {
		if i >= len(raw) || (raw[i] == 0) != (shape[i] == '0') {
			return false
		}
	}
	return true
}

// decode refuses what the decoder would replace in silence. A replacement
// character that was really sent encodes back to the same bytes.
func decode(raw []byte, name string, from encoding.Encoding) ([]byte, error) {
	text, err := from.NewDecoder().Bytes(raw)
	if err != nil {
		return nil, fault.MalformedBody.Withf("the body is not valid %s", name)
	}
	if at := bytes.IndexRune(text, utf8.RuneError); at >= 0 {
		if back, err := from.NewEncoder().Bytes(text); err != nil || !bytes.Equal(back, raw) {
			return nil, malformed(text, at, "these bytes are not valid "+name)
		}
	}
	return text, nil
}
