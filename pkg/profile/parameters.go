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
	"github.com/marina-freight/marina/pkg/api"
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
			params = append(params, describeParameter(p))
		}
	}
	return params
}

func describeParameter(p routes.Parameter) parameter {
	described := parameter{Name: p.Name, Description: p.Description, Schema: oneOf(p.Choices...)}
	switch {
	case p.IsID:
		described.Schema = givenID
	case p.IsSwitch:
		described.Schema = boolean.schema
	case p.Repeats:
		described.Schema = schema{AnyOf: []schema{described.Schema, listOf(described.Schema)}}
	case p.IsGroup:
		described.Style, described.Explode = "deepObject", true
		described.Schema = schema{Type: types{"object"}, Additional: textOthers}
	}
	return described
}

// declared returns the parameter that has a name, or whose group has it.
func (r *Route) declared(name string) (_ routes.Parameter, found bool) {
	group, _, _ := routes.SplitGroup(name)
	for _, p := range r.spec.Parameters {
		if (p.Name == name && !p.IsGroup) || (p.Name == group && p.IsGroup) {
			return p, true
		}
	}
	return routes.Parameter{}, false
}

const (
	// longestValue is longer than any text that a filter could match, but for a detail's.
	longestValue = 400
	mostRepeats  = 50
)

// checkFilter says what is wrong with the value of a filter that only the unified API has, or "".
func checkFilter(p routes.Parameter, value string) string {
	value = strings.TrimSpace(value)
	longest := longestValue
	if p.IsGroup {
		longest = api.MaxDetailText
	}
	switch {
	case p.InEveryAPI:
	case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return "must be text in UTF-8, with no control characters"
	case utf8.RuneCountInString(value) > longest:
		return fmt.Sprintf("must be at most %d characters long", longest)
	case p.Choices != nil && !isChoice(p, value) && (value != "" || p.Name == "sort"):
		return "must be one of " + strings.Join(p.Choices, ", ")
	}
	return ""
}

func isChoice(p routes.Parameter, value string) bool {
	if first, rest, isSeveral := strings.Cut(value, ","); isSeveral && p.IsList {
		return isChoice(p, first) && isChoice(p, rest)
	}
	return slices.ContainsFunc(p.Choices, func(choice string) bool { return strings.EqualFold(choice, strings.TrimSpace(value)) })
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
	switch {
	case rawQuery == "" || !r.profile.isUnified:
	case r.does(routes.Lists):
		return r.checkQuery(rawQuery, lists.Map(r.parametersInQuery, func(p parameter) string { return p.Name }), r.looksMeant)
	case r.does(routes.Prints, routes.Performs, routes.Fetches):
		return r.CheckFilters(rawQuery)
	}
	return nil
}

// CheckFilters is CheckParameters for a query that has no pages, and in which every parameter is meant.
func (r *Route) CheckFilters(rawQuery string) error {
	declared := lists.Map(r.spec.Parameters, func(p routes.Parameter) string { return p.Name })
	return r.checkQuery(rawQuery, declared, func(string) bool { return true })
}

func (r *Route) checkQuery(rawQuery string, honoured []string, isMeant func(name string) bool) error {
	problems, seen := map[string]string{}, map[string]int{}
	for pair := range strings.SplitSeq(rawQuery, "&") {
		rawName, _, _ := strings.Cut(pair, "=")
		name, err := url.QueryUnescape(rawName)
		if err != nil {
			name = rawName
		}
		parsed, malformed := url.ParseQuery(pair)
		p, isDeclared := r.declared(name)
		switch {
		case pair == "" || problems[name] != "":
		case malformed != nil:
			problems[name] = "is not percent-encoded; write % as %25 and ; as %3B"
		case seen[name] > 0 && !p.Repeats:
			problems[name] = "is given more than once"
		case seen[name] == mostRepeats:
			problems[name] = fmt.Sprintf("is given more than %d times", mostRepeats)
		case isDeclared:
			problems[name] = checkFilter(p, parsed.Get(name))
		case name == "detail" && r.Takes(name):
			problems[name] = "needs the name of a detail, as in detail.NAME=VALUE"
		case slices.Contains(honoured, name):
		case isMeant(name):
			problems[name] = r.notTaken(honoured)
		}
		seen[name]++
	}
	maps.DeleteFunc(problems, func(_, problem string) bool { return problem == "" })
	if len(problems) > 0 {
		return &fault.Error{Code: fault.InvalidParameter, Fields: problems}
	}
	return nil
}

func (r *Route) notTaken(honoured []string) string {
	switch {
	case r.does(routes.Lists):
		return "is not a parameter of this list, which takes " + strings.Join(honoured, ", ")
	case len(honoured) > 0:
		return "is not a parameter of this request, which takes " + strings.Join(honoured, ", ")
	}
	return "is not a parameter of this request, which reads only its body"
}

// looksMeant reports whether a name begins with a usual word or a field of the
// list's items, in any spelling: Type, per_page, length_gte, filter[name].
func (r *Route) looksMeant(name string) bool {
	fields := r.resource.keys()
	for _, p := range r.spec.Parameters {
		if first, _, _ := strings.Cut(p.Name, "_"); p.Format > 0 {
			fields = append(fields, first) // as in due_before
		}
	}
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
