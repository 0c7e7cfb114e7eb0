package profile

import (
	"maps"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/fault"
)

const (
	jsonType       = "application/json"
	mergePatchType = "application/merge-patch+json"
)

// Reply is an HTTP answer.
type Reply struct {
	Status    int
	MediaType string
	Body      []byte
	// Header, unless empty, is the header that carries Link.
	Header, Link string
}

// answer is a documented error: a status, and a text or a whole body.
type answer struct {
	status          int
	text            string
	mediaType, body string
}

type codes = []fault.Code

type answers map[fault.Code]answer

// say is the answer {"Error": text}.
func say(status int, text string) answer { return answer{status: status, text: text} }

// literal is an answer with any other body, or with none.
func literal(status int, mediaType, body string) answer {
	return answer{status: status, mediaType: mediaType, body: body}
}

// on gives one answer for several faults.
func (as answers) on(a answer, codes ...fault.Code) answers {
	more := answers{}
	maps.Copy(more, as)
	for _, code := range codes {
		more[code] = a
	}
	return more
}

type errorBody struct {
	Error  string            `json:"Error"`
	Code   fault.Code        `json:"code,omitempty"`
	Fields map[string]string `json:"fields,omitempty"`
}

// Refuse returns the answer to a fault. The route is nil if none was found,
// and the profile is nil if no tenant was.
func Refuse(p *Profile, route *Route, e *fault.Error) Reply {
	if p == nil {
		p = &unified
	}
	a, documented := p.answer(route, e)
	if a.text == "" {
		return Reply{Status: a.status, MediaType: a.mediaType, Body: []byte(a.body)}
	}
	body := errorBody{Error: a.text}
	if !documented {
		body.Code, body.Fields = e.Code, e.Fields
		if e.Detail != "" {
			body.Error += ": " + e.Detail
		}
	}
	// Strings always marshal, given leave to mend their encoding.
	encoded, _ := json.Marshal(body, json.Deterministic(true), lenientText)
	return Reply{Status: a.status, MediaType: jsonType, Body: encoded}
}

// answer finds the most particular answer. Only one that another API's
// document prescribes goes without a code and the bad fields.
func (p *Profile) answer(route *Route, e *fault.Error) (a answer, documented bool) {
	if e.Code == fault.InvalidAttribute {
		for _, field := range slices.Sorted(maps.Keys(e.Fields)) {
			if a, documented = p.invalid[field]; documented {
				return a, true
			}
		}
	}
	if e.Code == fault.Changed && e.Fields["If-None-Match"] != "" {
		return say(stillMatches.status, p.errorPrefix+stillMatches.text), false
	}
	if route != nil {
		a, documented = route.errors[e.Code]
	}
	if !documented {
		a, documented = p.errors[e.Code]
	}
	if documented {
		return a, !p.isUnified
	}
	if a, documented = unified.errors[e.Code]; !documented {
		a = unified.errors[fault.Unavailable]
	}
	a.text = p.errorPrefix + a.text
	return a, false
}
