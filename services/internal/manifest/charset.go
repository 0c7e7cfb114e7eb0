package manifest

import (
	"fmt"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

// This file is for text that is not UTF-8, and has been taken for Windows-1252.

// garbled returns the problem of the first cell that cannot be Western European text.
func (s *source) garbled() []api.ManifestProblem {
	for _, r := range s.rows {
		for _, f := range tellingFields {
			if problem := garbledText(int(r.number), s.header(f), r.cell(f).Text); problem != nil {
				return problem
			}
		}
		for i, c := range s.details {
			if problem := garbledText(int(r.number), c.header, r.cell(firstDetail+field(i)).Text); problem != nil {
				return problem
			}
		}
	}
	return nil
}

func garbledText(row int, column, text string) []api.ManifestProblem {
	if !table.Doubtful(text) {
		return nil
	}
	const advice = "name its code page, such as charset=windows-1250, windows-1251, windows-1252, macintosh, gbk or shift_jis"
	message := fmt.Sprintf("the file is not UTF-8, and %q does not look like Western European text; %s",
		excerpt(text, 40), advice)
	return []api.ManifestProblem{{Row: row, Column: column, Message: message}}
}

// doubtCharset shows a text in each of the code pages that it could as well be in.
func (m *Manifest) doubtCharset(s *source) {
	message := "the file is not UTF-8, and is read as windows-1252"
	pages := []string{"windows-1252", "windows-1250"}
	if text := s.firstAccented(); text != "" {
		message += fmt.Sprintf(", which gives %q", excerpt(text, 40))
		pages = pages[:1]
		for _, other := range table.OtherReadings(text) {
			message += fmt.Sprintf("; %s gives %q", other.Charset, excerpt(other.Text, 40))
			pages = append(pages, other.Charset)
		}
	}
	d := m.doubtf("charset", none, "%s", message)
	for i, page := range pages {
		// Digits are the same in all of them, so only a header can change a weight.
		d.answer(i == 0 || !isAccented(quoted(headersOf(s.all))), "charset", page)
	}
}

func (s *source) firstAccented() string {
	texts := append(slices.Clone(textFields), customer)
	for _, r := range s.rows {
		for _, f := range texts {
			if text := r.cell(f).Text; isAccented(text) {
				return text
			}
		}
	}
	return ""
}

func isAccented(text string) bool { return len(text) != len([]rune(text)) }
