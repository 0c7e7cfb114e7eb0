package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	// longestCell is the bytes of a workbook's text that are kept. The rest is replaced by an ellipsis.
	longestCell = 1000
	// longestToken bounds what the XML decoder holds. A cell has at most 32,767 characters.
	longestToken = 1 << 20
)

// tokens reads a part's XML, without the decoder's growing stack of open elements.
type tokens struct {
	part    io.Reader
	decoder *xml.Decoder
	// read counts the bytes since the last token.
	read int
}

func (w *workbook) tokens(part string) (*tokens, error) {
	r, err := w.open(part)
	t := &tokens{part: r}
	t.decoder = xml.NewDecoder(t)
	return t, err
}

func (t *tokens) Read(p []byte) (int, error) {
	if t.read > longestToken {
		return 0, errDamaged
	}
	n, err := t.part.Read(p)
	t.read += n
	return n, err
}

// next returns nil at the end of the part.
func (t *tokens) next() (xml.Token, error) {
	t.read = 0
	token, err := t.decoder.RawToken()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	if err != nil {
		return nil, errDamaged
	}
	return token, nil
}

// content is what a cell or a shared string holds.
type content struct {
	text     string
	hasValue bool
	formula  formula
}

// content reads up to the end of the element that has begun. It leaves out phonetic guides.
func (t *tokens) content(element string) (c content, err error) {
	var text []byte
	inText, inGuide, inFormula := false, false, false
	for {
		token, err := t.next()
		switch token := token.(type) {
		case nil:
			return c, cmp.Or(err, error(errDamaged))
		case xml.StartElement:
			inText = !inGuide && (token.Name.Local == "t" || token.Name.Local == "v")
			inGuide = inGuide || token.Name.Local == "rPh"
			if inFormula = token.Name.Local == "f"; inFormula {
				c.formula = formulaOf(token)
			}
			c.hasValue = c.hasValue || inText
		case xml.CharData:
			if inText && len(text) <= longestCell {
				text = append(text, token...)
			}
			if inFormula && c.formula.text == "" {
				c.formula.text = string(token[:min(len(token), longestCell)])
			}
		case xml.EndElement:
			inText, inFormula = false, false
			inGuide = inGuide && token.Name.Local != "rPh"
			if token.Name.Local == element {
				c.text = shortened(text)
				return c, nil
			}
		}
	}
}

// escapedCharacter is how a workbook has a character that XML cannot, such as _x000D_.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func shortened(raw []byte) string {
	text := string(raw)
	if len(raw) > longestCell {
		text = strings.ToValidUTF8(text[:longestCell], "") + "…"
	}
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escaped string) string {
		code, _ := strconv.ParseUint(escaped[2:6], 16, 16) // The pattern has matched.
		return string(rune(code))
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
