package table

import (
	"bytes"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrCharset says that a charset's name is not known.
var ErrCharset = errors.New("is not a known charset, such as utf-8, windows-1250, windows-1251, macintosh or shift_jis")

var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)},
	{"\xfe\xff", utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
}

// decoding is a text's bytes, and how to read them.
type decoding struct {
	data    []byte
	decoder func() transform.Transformer
	guessed bool
}

// decodingOf believes a byte-order mark, then the charset that is named, and then the bytes themselves.
func decodingOf(data []byte, charset string) (decoding, error) {
	with := func(data []byte, e encoding.Encoding) (decoding, error) {
		return decoding{data: data, decoder: func() transform.Transformer { return e.NewDecoder() }}, nil
	}
	named, err := named(charset)
	if err != nil {
		return decoding{}, err
	}
	for _, m := range marks {
		if rest, marked := bytes.CutPrefix(data, []byte(m.mark)); marked {
			return with(rest, m.encoding)
		}
	}
	data, marked := bytes.CutPrefix(data, []byte("\xef\xbb\xbf"))
	if named != nil && !marked {
		return with(data, named)
	}
	if order, wide := byteOrder(data); wide {
		return with(data, utf16.UTF16(order, utf16.IgnoreBOM))
	}
	if utf8.Valid(data) {
		return with(data, encoding.Nop)
	}
	return decoding{data: data, guessed: true, decoder: func() transform.Transformer { return strayBytes{} }}, nil
}

// named returns nil for no name.
func named(charset string) (encoding.Encoding, error) {
	if charset == "" {
		return nil, nil
	}
	// Windows and Python have names of their own for some.
	aliases := map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh",
	}
	if alias := aliases[strings.ToLower(charset)]; alias != "" {
		charset = alias
	}
	if e, err := htmlindex.Get(charset); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(charset); err == nil && e != nil {
		return e, nil
	}
	return nil, ErrCharset
}

// byteOrder tells UTF-16 with no mark by the zeros of its separators and digits, which are all on one side.
func byteOrder(data []byte) (order utf16.Endianness, wide bool) {
	start := data[:min(len(data), 2000)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	wide = max(zeros[0], zeros[1]) > len(start)/8+8*min(zeros[0], zeros[1])
	if zeros[0] > zeros[1] {
		return utf16.BigEndian, wide
	}
	return utf16.LittleEndian, wide
}

// strayBytes passes UTF-8, and reads any other byte as Windows-1252. Files that were put together have both.
type strayBytes struct{ transform.NopResetter }

func (strayBytes) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// Doubtful reports whether a text that was taken for Windows-1252 looks like that of another code page: it has
// a word of accented letters alone, a sign between letters, or a capital where none belongs.
func Doubtful(text string) bool {
	runes := []rune(" " + text + " ")
	run := 0
	for i := 1; i < len(runes)-1; i++ {
		before, r, after := runes[i-1], runes[i], runes[i+1]
		if r < utf8.RuneSelf {
			run = 0
			continue
		}
		run++
		inWord := unicode.IsLetter(before) && unicode.IsLetter(after)
		switch {
		case run > 2, r == utf8.RuneError, r == 'ƒ', r == 'Ÿ':
			return true
		case unicode.IsUpper(r) && unicode.IsLower(before):
			return true
		case unicode.IsLetter(r), unicode.IsSpace(r), strings.ContainsRune("’‘´–—…·×", r):
		case inWord, unicode.IsLetter(after) && !strings.ContainsRune("“„«¿¡°", r):
			return true
		}
	}
	return false
}

// Reading is a text as it is in one code page.
type Reading struct{ Charset, Text string }

// OtherReadings returns what a text that was taken for Windows-1252 is in the other code pages of Latin letters, if it differs.
func OtherReadings(text string) (others []Reading) {
	data, err := charmap.Windows1252.NewEncoder().String(text)
	if err != nil {
		return nil
	}
	for _, charset := range []string{"windows-1250", "windows-1254", "windows-1257"} {
		page, _ := named(charset) // These are known.
		if other, err := page.NewDecoder().String(data); err == nil && other != text {
			others = append(others, Reading{charset, other})
		}
	}
	return others
}
