package manifest

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
)

// mostAnswers bounds the work of a doubt, since an answer may need the file to be read again.
const mostAnswers = 4

// doubt is a reading that could be wrong.
type doubt struct {
	about   string
	message string
	// field is the one whose column it concerns, or none.
	field   field
	answers []answer
}

// answer is parameters that settle a doubt.
type answer struct {
	query string
	// isPresent says that they change no weight.
	isPresent bool
}

// findings is what a client is to know of how a file was read.
type findings struct {
	notes  []string
	doubts []*doubt
}

func (f findings) clone() findings { return findings{slices.Clone(f.notes), slices.Clone(f.doubts)} }

func (f *findings) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

func (f *findings) doubtf(about string, concerns field, format string, args ...any) *doubt {
	d := &doubt{about: about, field: concerns, message: fmt.Sprintf(format, args...)}
	f.doubts = append(f.doubts, d)
	return d
}

// readable undoes the escapes that a query can do without.
var readable = strings.NewReplacer("%2A", "*", "%24", "$", "+", "%20")

// answer takes the name and the value of each parameter.
func (d *doubt) answer(isPresent bool, namesAndValues ...string) {
	var parameters []string
	for pair := range slices.Chunk(namesAndValues, 2) {
		parameters = append(parameters, pair[0]+"="+readable.Replace(url.QueryEscape(pair[1])))
	}
	d.answers = append(d.answers, answer{strings.Join(parameters, "&"), isPresent})
}

// reportDoubts gives each doubt once, with the weight that each of its answers leads to.
func (m *Manifest) reportDoubts(data []byte) {
	report := func(d *doubt, column string) {
		if slices.ContainsFunc(m.Report.Doubts, func(other api.ManifestDoubt) bool { return other.About == d.about }) {
			return
		}
		reported := api.ManifestDoubt{About: d.about, Column: column, Message: d.message}
		for _, a := range d.answers {
			total, ok := m.totalWith(a, data)
			if d.field != volume {
				total.Volume = 0
			}
			if ok {
				reported.Answers = append(reported.Answers, api.ManifestAnswer{Query: a.query, Size: total})
			}
		}
		m.Report.Doubts = append(m.Report.Doubts, reported)
	}
	for _, d := range m.doubts {
		report(d, "")
	}
	for _, r := range m.readings {
		for _, d := range r.doubts {
			// What is the present reading of one sheet need not be that of another.
			for i := range d.answers {
				d.answers[i].isPresent = d.answers[i].isPresent && len(m.readings) == 1
			}
			d.message = m.inSheet(r, d.message)
			report(d, r.header(d.field))
		}
	}
}

// totalWith reads the file as an answer says. It is not ok if that refuses it as a whole.
func (m *Manifest) totalWith(a answer, data []byte) (total api.Size, ok bool) {
	if a.isPresent {
		return m.Report.Total, true
	}
	params, _ := url.ParseQuery(a.query) // It has just been written.
	o, err := m.options.with(params)
	if err != nil {
		return total, false
	}
	other := &Manifest{options: o}
	if strings.Contains(a.query, "column.") || params.Has("sheet") || params.Has("charset") {
		err = other.open(data)
	} else {
		for _, r := range m.readings {
			other.add(r.read(o))
		}
	}
	return other.Report.Total, err == nil && !other.Unsettled
}
