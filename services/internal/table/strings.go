package table

import (
	"encoding/xml"
	"strconv"
	"strings"
)

// mostShared bounds the memory of a workbook's texts.
const mostShared = 48 << 20

// sharedStrings is a workbook's texts, in chunks so that it grows without being copied.
type sharedStrings struct {
	chunks []stringChunk
	bytes  int
}

const stringsInChunk = 1024

type stringChunk struct {
	text []byte
	ends []uint32
}

func (s *sharedStrings) add(text string) {
	if len(s.chunks) == 0 || len(s.chunks[len(s.chunks)-1].ends) == stringsInChunk {
		s.chunks = append(s.chunks, stringChunk{})
	}
	last := &s.chunks[len(s.chunks)-1]
	last.text = append(last.text, text...)
	last.ends = append(last.ends, uint32(len(last.text)))
	s.bytes += len(text) + 4
}

func (s *sharedStrings) at(index string) (string, error) {
	n, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || n < 0 || n/stringsInChunk >= len(s.chunks) || n%stringsInChunk >= len(s.chunks[n/stringsInChunk].ends) {
		return "", errDamaged
	}
	chunk, i, start := s.chunks[n/stringsInChunk], n%stringsInChunk, uint32(0)
	if i > 0 {
		start = chunk.ends[i-1]
	}
	return string(chunk.text[start:chunk.ends[i]]), nil
}

func (w *workbook) readStrings(part string) error {
	if w.parts[part] == nil || len(w.strings.chunks) > 0 {
		return nil
	}
	t, err := w.tokens(part)
	if err != nil {
		return err
	}
	for w.strings.bytes <= mostShared {
		token, err := t.next()
		if token == nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			c, err := t.content("si")
			if err != nil {
				return err
			}
			w.strings.add(c.text)
		}
	}
	return TooLargeError("it is a workbook with over 48 MB of different texts")
}
