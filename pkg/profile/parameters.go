package profile

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/fault"
)

// Takes reports whether the route honours a parameter in its query.
func (r *Route) Takes(name string) bool {
	return slices.ContainsFunc(r.parametersInQuery, func(p parameter) bool { return p.Name == name })
}

func (r *Route) queryParameters() (params []parameter) {
	hasPages := r.does(routes.Lists) && !r.Whole()
	if hasPages {
		usual, limit := strconv.Itoa(r.pages.size), whole(int64(r.pages.limit()))
		params = []parameter{{Name: "limit", Description: "Items on a page; " + usual + " if not given.", Schema: limit.schema}}
	}
	if hasPages && !r.pages.endless {
		params = append(params, parameter{Name: "offset", Description: "Items to skip.", Schema: schema{Type: types{"integer"}}})
	}
	if hasPages && r.pages.cursor {
		params = append(params, parameter{Name: "cursor", Description: "From a `next` link.", Schema: stringSchema})
	}
	for _, p := range r.spec.Parameters {
		if r.profile.isUnified || (hasPages && p.InEveryAPI) {
			params = append(params, parameter{Name: p.Name, Description: p.Description, Schema: schemaOf(p)})
		}
	}
	return params
}

func schemaOf(p routes.Parameter) schema {
	switch {
	case p.IsID:
		return givenID
	case p.IsSwitch:
		return boolean.schema
	}
	return oneOf(p.Choices...)
}

// longestValue is longer than any text that a filter could match.
const longestValue = 400

// checkFilter says what is wrong with the value of a filter that only the unified API has, or "".
func (r *Route) checkFilter(name, value string) string {
	i := slices.IndexFunc(r.spec.Parameters, func(p routes.Parameter) bool { return p.Name == name && !p.InEveryAPI })
	if i < 0 {
		return ""
	}
	p, value := r.spec.Parameters[i], strings.TrimSpace(value)
	isChoice := func(choice string) bool { return strings.EqualFold(choice, value) }
	switch {
	case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return "must be text in UTF-8, with no control characters"
	case utf8.RuneCountInString(value) > longestValue:
		return fmt.Sprintf("must be at most %d characters long", longestValue)
	case p.Choices != nil && !slices.ContainsFunc(p.Choices, isChoice) && (value != "" || p.Name == "sort"):
		return "must be one of " + strings.Join(p.Choices, ", ")
	}
	return ""
}

// usualWords are what other APIs call paging, sorting, searching and choosing fields.
var usualWords = strings.Fields(`
	limit offset cursor page pages perpage pagesize pagenumber pageno pagenum pagetoken pageindex pagination paginate p
	size count skip top take first last start starting end ending from to since until after before next prev previous
	min max maxresults num rows range marker continuation continuationtoken itemsperpage all
	sort sortby sortorder sortfield sortdir sorting sorted order orderby ordering dir direction asc desc reverse
	q query search searchterm s term keyword keywords text find match contains like prefix filter filters where
	types fields select include expand embed exclude`)

// word finds the words of page_size, pageSize, page[size] and $top.
var word = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)

// CheckParameters returns an error for each parameter of a list that would be
// dropped although it looks meant. Others, such as cache busters, are ignored.
func (r *Route) CheckParameters(rawQuery string) error {
	if !r.does(routes.Lists) || !r.profile.isUnified || rawQuery == "" {
		return nil
	}
	honoured := lists.Map(r.parametersInQuery, func(p parameter) string { return p.Name })
	problems, seen := map[string]string{}, map[string]bool{}
	for pair := range strings.SplitSeq(rawQuery, "&") {
		rawName, _, _ := strings.Cut(pair, "=")
		name, err := url.QueryUnescape(rawName)
		if err != nil {
			name = rawName
		}
		parsed, malformed := url.ParseQuery(pair)
		switch {
		case pair == "":
		case malformed != nil:
			problems[name] = "is not percent-encoded; write % as %25 and ; as %3B"
		case seen[name]:
			problems[name] = "is given more than once"
		case slices.Contains(honoured, name):
			problems[name] = r.checkFilter(name, parsed.Get(name))
		case r.looksMeant(name):
			problems[name] = "is not a parameter of this list, which takes " + strings.Join(honoured, ", ")
		}
		seen[name] = true
	}
	maps.DeleteFunc(problems, func(_, problem string) bool { return problem == "" })
	if len(problems) > 0 {
		return &fault.Error{Code: fault.InvalidParameter, Fields: problems}
	}
	return nil
}

// looksMeant reports whether a name begins with a usual word or a field of the
// list's items, in any spelling: Type, per_page, length_gte, filter[name].
func (r *Route) looksMeant(name string) bool {
	fields := r.resource.keys()
	start := ""
	for _, w := range word.FindAllString(name, 4) {
		start += strings.ToLower(w)
		isField := func(field string) bool { return strings.ReplaceAll(field, "_", "") == start }
		if slices.Contains(usualWords, start) || slices.ContainsFunc(fields, isField) {
			return true
		}
	}
	return false
}

// keys returns the names under which the resource's fields are sent or shown.
func (res Resource[In, Out]) keys() []string {
	return slices.Concat(
		lists.Map(res.view, func(m member[Out]) string { return m.key }),
		lists.Map(res.form.attributes, func(a attribute[In]) string { return a.alias }),
		lists.Map(res.relations, func(r relation[Out]) string { return r.key }))
}
