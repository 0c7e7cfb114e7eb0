package app

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"
)

// manifestReport is the answer to a manifest. With no Columns it is an ordinary error.
type manifestReport struct {
	Error  string            `json:"Error"`
	Fields map[string]string `json:"fields"`

	Rows     int               `json:"rows"`
	Created  int               `json:"created"`
	Existing int               `json:"existing"`
	Refused  int               `json:"refused"`
	DryRun   bool              `json:"dry_run"`
	Sheet    string            `json:"sheet"`
	Columns  map[string]string `json:"columns"`
	Ignored  []string          `json:"ignored"`
	Notes    []string          `json:"notes"`
	Problems []struct {
		Row     int    `json:"row"`
		Column  string `json:"column"`
		Message string `json:"message"`
	} `json:"problems"`
}

// parameterName finds the API's parameters in its messages.
var parameterName = regexp.MustCompile(`(^|with |in |or |say |as |; )(?:(column|unit)\.|(dates|decimal|charset)=)`)

// forTerminal spells parameters as flags, and keeps a file's text from steering the terminal.
func forTerminal(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, parameterName.ReplaceAllString(text, "$1--$2$3 "))
}

func (r manifestReport) refusal() string {
	texts := []string{r.Error}
	for _, name := range slices.Sorted(maps.Keys(r.Fields)) {
		texts = append(texts, "--"+strings.Replace(name, ".", " ", 1)+" "+r.Fields[name])
	}
	return forTerminal(strings.Join(texts, ": "))
}

func (r manifestReport) print(to io.Writer) {
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	line := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = forTerminal(cell)
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) // There is nowhere to report it.
	}
	if r.Sheet != "" {
		line("sheet", r.Sheet)
	}
	for _, field := range slices.Sorted(maps.Keys(r.Columns)) {
		line(field, r.Columns[field])
	}
	if len(r.Ignored) > 0 {
		line("ignored", strings.Join(r.Ignored, ", "))
	}
	for _, note := range r.Notes {
		line("note", note)
	}
	if len(r.Problems) > 0 {
		line()
		line("ROW", "COLUMN", "PROBLEM")
	}
	for _, p := range r.Problems {
		line(fmt.Sprint(p.Row), p.Column, p.Message)
	}
	created := "created"
	if r.DryRun {
		created = "would be created"
	}
	line()
	line(fmt.Sprintf("%d rows: %d %s, %d existing, %d refused", r.Rows, r.Created, created, r.Existing, r.Refused))
	_ = table.Flush()
}

func (r manifestReport) failure() error {
	switch {
	case r.Error != "" && r.Refused < r.Rows:
		return errors.New("nothing was stored; mend the rows, or store the others with --skip-bad")
	case r.Error != "":
		return errors.New("nothing was stored")
	case r.Refused > 0:
		return fmt.Errorf("%d of %d rows were refused", r.Refused, r.Rows)
	}
	return nil
}
