package app

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// manifestReport is the answer to a manifest. With no Columns it is an ordinary error.
type manifestReport struct {
	Error  string            `json:"Error"`
	Fields map[string]string `json:"fields"`

	// updates says that the differences were asked to be applied.
	updates bool

	ID       jsontext.Value    `json:"id"`
	Updated  int               `json:"updated"`
	Removed  int               `json:"removed"`
	Kept     []jsontext.Value  `json:"kept"`
	Details  []string          `json:"details"`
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
		reportRow
		Column  string `json:"column"`
		Message string `json:"message"`
	} `json:"problems"`
	Units struct {
		Weight string `json:"weight"`
		Volume string `json:"volume"`
	} `json:"units"`
	Totals struct {
		Weight jsontext.Value `json:"weight"`
		Stated jsontext.Value `json:"stated_weight"`
		Volume jsontext.Value `json:"volume"`
	} `json:"totals"`
	Doubts []struct {
		About   string `json:"about"`
		Column  string `json:"column"`
		Message string `json:"message"`
		Answers []struct {
			Query  string         `json:"query"`
			Weight jsontext.Value `json:"weight"`
			Volume jsontext.Value `json:"volume"`
		} `json:"answers"`
	} `json:"doubts"`
	Sample []struct {
		reportRow
		Item   string         `json:"item"`
		Weight jsontext.Value `json:"weight"`
		Volume jsontext.Value `json:"volume"`
	} `json:"sample"`
	Differences []struct {
		reportRow
		Load   jsontext.Value `json:"load"`
		Field  string         `json:"field"`
		Stored jsontext.Value `json:"stored"`
		Read   jsontext.Value `json:"read"`
	} `json:"differences"`
}

type reportRow struct {
	Sheet string `json:"sheet"`
	Row   int    `json:"row"`
}

func (r reportRow) String() string { return strings.TrimSpace(fmt.Sprint(r.Sheet, " ", r.Row)) }

// parameterName finds the API's parameters in its messages.
var parameterName = regexp.MustCompile(`(^|with |in |or |and |say |as |; )(?:(column|unit|set)\.|(dates|decimal|charset)=)`)

func withFlags(message string) string { return parameterName.ReplaceAllString(message, "$1--$2$3 ") }

// forTerminal keeps a file's text from steering the terminal.
func forTerminal(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// flagOf splits a parameter such as column.weight into its flag, and what its value begins with.
func flagOf(parameter string) (flag, field string) {
	flag, field, _ = strings.Cut(parameter, ".")
	return "--" + strings.ReplaceAll(flag, "_", "-"), field
}

var plainWord = regexp.MustCompile(`^\w[\w.=-]*$`)

// asFlags spells a query as flags that can be pasted into a shell.
func asFlags(query string) string {
	var flags []string
	for parameter := range strings.SplitSeq(query, "&") {
		name, escaped, _ := strings.Cut(parameter, "=")
		value, _ := url.QueryUnescape(escaped) // The server has escaped it.
		flag, field := flagOf(name)
		if field != "" {
			value = field + "=" + value
		}
		separator := " "
		if strings.HasPrefix(value, "-") {
			separator = "="
		}
		if !plainWord.MatchString(value) {
			value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
		}
		flags = append(flags, flag+separator+value)
	}
	return strings.Join(flags, " ")
}

func (r manifestReport) refusal() string {
	texts := []string{r.Error}
	for _, name := range slices.Sorted(maps.Keys(r.Fields)) {
		flag, field := flagOf(name)
		texts = append(texts, strings.TrimSpace(flag+" "+field)+" "+withFlags(r.Fields[name]))
	}
	return forTerminal(strings.Join(texts, ": "))
}

// printer aligns the cells of lines that follow each other.
type printer struct{ *tabwriter.Writer }

func (p printer) line(cells ...string) {
	cells = lists.Map(cells, forTerminal)
	_, _ = fmt.Fprintln(p, strings.Join(cells, "\t")) // There is nowhere to report it.
}

// begin starts a table, unless it has no rows.
func (p printer) begin(rows int, headers ...string) {
	if rows > 0 {
		p.line()
		p.line(headers...)
	}
}

func (r manifestReport) print(to io.Writer) {
	p := printer{tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)}
	r.printColumns(p)
	if r.DryRun {
		p.begin(len(r.Sample), "ROW", "ITEM", "WEIGHT", "VOLUME")
		for _, s := range r.Sample {
			p.line(s.String(), s.Item, string(s.Weight), string(s.Volume))
		}
	}
	stored := "STORED, AND KEPT"
	if r.updates {
		stored = "BEFORE"
	}
	p.begin(len(r.Differences), "ROW", "LOAD", "FIELD", stored, "IN THE FILE")
	for _, d := range r.Differences {
		p.line(d.String(), string(d.Load), d.Field, string(d.Stored), string(d.Read))
	}
	p.begin(len(r.Problems), "ROW", "COLUMN", "PROBLEM")
	for _, problem := range r.Problems {
		p.line(problem.String(), problem.Column, withFlags(problem.Message))
	}
	r.printDoubts(p)
	p.line()
	r.printTotals(p)
	_ = p.Flush()
}

func (r manifestReport) printColumns(p printer) {
	if r.Sheet != "" {
		p.line("sheet", r.Sheet)
	}
	for _, field := range slices.Sorted(maps.Keys(r.Columns)) {
		p.line(field, r.Columns[field])
	}
	if len(r.Details) > 0 {
		p.line("details", strings.Join(r.Details, ", "))
	}
	if len(r.Ignored) > 0 {
		p.line("ignored", strings.Join(r.Ignored, ", "))
	}
	for _, note := range r.Notes {
		p.line("note", withFlags(note))
	}
}

func (r manifestReport) printDoubts(p printer) {
	for _, d := range r.Doubts {
		about := ""
		if d.Column != "" {
			about = fmt.Sprintf(" about %q", d.Column)
		}
		p.line()
		p.line("doubt" + about + ": " + withFlags(d.Message))
		for _, a := range d.Answers {
			total := inUnit(a.Weight, r.Units.Weight)
			if a.Volume != nil || d.About == "volume_per" {
				total = inUnit(a.Volume, r.Units.Volume)
			}
			p.line("  "+asFlags(a.Query), "gives "+total)
		}
	}
}

func inUnit(amount jsontext.Value, unit string) string {
	return strings.TrimSpace(cmp.Or(string(amount), "0") + " " + unit)
}

func (r manifestReport) printTotals(p printer) {
	var totals []string
	for _, total := range [][3]string{
		{"weight ", string(r.Totals.Weight), r.Units.Weight},
		{"the file says ", string(r.Totals.Stated), r.Units.Weight},
		{"volume ", string(r.Totals.Volume), r.Units.Volume},
	} {
		if name, amount, unit := total[0], total[1], total[2]; amount != "" && amount != "0" {
			totals = append(totals, name+inUnit(jsontext.Value(amount), unit))
		}
	}
	if len(totals) > 0 {
		p.line("total: " + strings.Join(totals, ", "))
	}
	r.printCounts(p)
}

func (r manifestReport) printCounts(p printer) {
	would := ""
	if r.DryRun {
		would = "would be "
	}
	rows := "rows"
	if r.Rows == 1 {
		rows = "row"
	}
	p.line(fmt.Sprintf("%d %s: %d %screated, %d existing, %d refused", r.Rows, rows, r.Created, would, r.Existing, r.Refused))
	if r.updates {
		p.line(fmt.Sprintf("loads: %d %supdated, %d %[2]sremoved", r.Updated, would, r.Removed))
	} else if len(r.Differences) > 0 {
		p.line("--update would apply the differences")
	}
	if len(r.Kept) > 0 {
		kept := strings.Join(lists.Map(r.Kept, jsontext.Value.String), ", ")
		p.line("not in the file, and kept because they are aboard or delivered: " + kept)
	}
	if r.ID != nil {
		p.line(fmt.Sprintf("this is the import %s; send a corrected file with --replaces %[1]s", r.ID))
	}
}

func (r manifestReport) failure() error {
	switch {
	case r.Error != "" && len(r.Problems) == 0:
		return errors.New("nothing was stored; settle each doubt with one of its flags")
	case r.Error != "" && r.Refused < r.Rows:
		return errors.New("nothing was stored; mend the rows, or store the others with --skip-bad")
	case r.Error != "":
		return errors.New("nothing was stored")
	case r.Refused > 0:
		return fmt.Errorf("%d of %d rows were refused", r.Refused, r.Rows)
	}
	return nil
}
