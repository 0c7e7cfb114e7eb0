// Package body reads a request body into the members of one JSON object,
// however the client encoded it, or says where it is broken.
package body

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/fault"
)

// The limits of a body.
const (
	MaxBytes = 64 << 10
	maxDepth = 16
)

// Member is one name and value of the object.
type Member struct {
	Name  string
	Value jsontext.Value
}

// Parse returns the object's members in order. A blank body has none.
func Parse(raw []byte, charset string) ([]Member, error) {
	text, err := toUTF8(raw, charset)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimLeft(text, space)) == 0 {
		return nil, nil
	}
	if at := invalidUTF8(text); at >= 0 {
		return nil, malformed(text, at, "these bytes are not UTF-8; send UTF-8, or name the charset in Content-Type")
	}
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	var members []Member
	var start int64
	// Tokens are read one by one so that depth is checked as it grows.
	for first := true; first || decoder.StackDepth() > 0; first = false {
		depth, before := decoder.StackDepth(), decoder.InputOffset()
		token, err := decoder.ReadToken()
		if err != nil {
			return nil, syntax(text, err)
		}
		_, read := decoder.StackIndex(min(1, decoder.StackDepth()))
		switch {
		case first && token.Kind() != '{':
			return nil, malformed(text, skip(text, before), "the body must be a JSON object")
		case decoder.StackDepth() > maxDepth:
			return nil, malformed(text, skip(text, before), fmt.Sprintf("the body is more than %d levels deep", maxDepth))
		case first || decoder.StackDepth() != 1:
		case depth == 1 && read%2 == 1:
			members, start = append(members, Member{Name: token.String()}), decoder.InputOffset()
		default:
			members[len(members)-1].Value = text[skip(text, start):decoder.InputOffset()]
		}
	}
	if rest := bytes.TrimLeft(text[decoder.InputOffset():], space); len(rest) > 0 {
		return nil, malformed(text, len(text)-len(rest), "there is text after the object")
	}
	return members, nil
}

const space = " \t\r\n"

// skip returns the place of the first token at or after an offset.
func skip(text []byte, offset int64) int {
	return len(text) - len(bytes.TrimLeft(text[offset:], space+":,"))
}

func invalidUTF8(text []byte) int {
	if utf8.Valid(text) {
		return -1
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

func syntax(text []byte, err error) error {
	broken, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case !ok || errors.Is(err, io.ErrUnexpectedEOF):
		return malformed(text, len(text), "the JSON ends too early")
	case errors.Is(err, jsontext.ErrDuplicateName):
		return malformed(text, int(broken.ByteOffset), fmt.Sprintf("the key %q is repeated", broken.JSONPointer.LastToken()))
	}
	return malformed(text, int(broken.ByteOffset), "broken JSON: "+broken.Err.Error())
}

func malformed(text []byte, offset int, problem string) error {
	before := string(text[:min(offset, len(text))])
	line := before[strings.LastIndexByte(before, '\n')+1:]
	column := utf8.RuneCountInString(line) + 1
	return fault.MalformedBody.Withf("line %d, column %d: %s", strings.Count(before, "\n")+1, column, problem)
}
