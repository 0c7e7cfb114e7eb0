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

	"github.com/marina-freight/marina/pkg/fault"
)

// filters has the parameters that narrow a list, by its path.
var filters = map[string][]parameter{
	"/boats": {{Name: "type", Description: "Only boats of this type.", Schema: stringSchema}},
	"/loads": {{Name: "carrier", Description: "A boat's id, or `none`.", Schema: givenID}},
}

var (
	offsetParameter = parameter{Name: "offset", Description: "Items to skip.", Schema: schema{Type: types{"integer"}}}
	sortParameter   = parameter{
		Name: "sort", Description: "`-created` puts the newest first.",
		Schema: oneOf("created", "-created"),
	}
	includeParameter = parameter{
		Name: "include", Description: "Also show `capacity`, in place of any extra attribute of that name.",
		Schema: oneOf("capacity"),
	}
)

// unifiedFilters are those that the documented APIs ignore.
var unifiedFilters = map[string][]parameter{
	"/boats": {
		{Name: "q", Description: "Beginnings of words in the name or type.", Schema: stringSchema},
		{Name: "name", Description: "The whole name, in any case.", Schema: stringSchema},
		{Name: "owner", Description: "The owner's `sub`, or `me`.", Schema: stringSchema},
		sortParameter, includeParameter,
	},
	"/boats/{boat_id}": {includeParameter},
	"/events": {
		{Name: "after", Description: "An event's id, as in a `next` link, or `now`.", Schema: stringSchema},
		{Name: "type", Description: "Only events of these types, with commas between them.", Schema: stringSchema},
	},
	"/loads": {
		{Name: "q", Description: "Beginnings of words in the item, reference, origin or destination.", Schema: stringSchema},
		{Name: "reference", Description: "The whole reference, in any case.", Schema: stringSchema},
		{Name: "status", Schema: oneOf(statuses...)},
		{Name: "origin", Description: "The whole origin, in any case.", Schema: stringSchema},
		{Name: "destination", Description: "The whole destination, in any case.", Schema: stringSchema},
		sortParameter, formatParameter,
	},
	"/boats/{boat_id}/loads": {formatParameter},
}

// Takes reports whether the route honours a parameter in its query.
func (r *Route) Takes(name string) bool {
	return slices.ContainsFunc(r.parametersInQuery, func(p parameter) bool { return p.Name == name })
}

func (r *Route) queryParameters() (params []parameter) {
	if r.action == uploads {
		return manifestParameters()
	}
	if r.action == lists && !r.Whole() {
		usual, limit := strconv.Itoa(r.pages.size), whole(int64(r.pages.limit()))
		params = []parameter{
			{Name: "limit", Description: "Items on a page; " + usual + " if not given.", Schema: limit.schema},
		}
		if !r.pages.endless {
			params = append(params, offsetParameter)
		}
		if r.pages.cursor {
			params = append(params, parameter{Name: "cursor", Description: "From a `next` link.", Schema: stringSchema})
		}
		params = append(params, filters[r.path]...)
	}
	if r.profile.isUnified && (r.action == lists || r.action == reads) {
		params = append(params, unifiedFilters[r.path]...)
	}
	return params
}

// longestValue is longer than any text that a filter could match.
const longestValue = 400

// checkFilter says what is wrong with the value of one of the unifiedFilters, or "".
func (r *Route) checkFilter(name, value string) string {
	i := slices.IndexFunc(unifiedFilters[r.path], func(p parameter) bool { return p.Name == name })
	if i < 0 {
		return ""
	}
	p, value := unifiedFilters[r.path][i], strings.TrimSpace(value)
	isChoice := func(choice string) bool { return strings.EqualFold(choice, value) }
	switch {
	case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return "must be text in UTF-8, with no control characters"
	case utf8.RuneCountInString(value) > longestValue:
		return fmt.Sprintf("must be at most %d characters long", longestValue)
	case p.Schema.Enum != nil && !slices.ContainsFunc(p.Schema.Enum, isChoice) && (value != "" || p.Name == "sort"):
		return "must be one of " + strings.Join(p.Schema.Enum, ", ")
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
	if r.action != lists || !r.profile.isUnified || rawQuery == "" {
		return nil
	}
	var honoured []string
	for _, p := range r.parametersInQuery {
		honoured = append(honoured, p.Name)
	}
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
	fields := r.profile.resource(r.resource).keys()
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
func (res Resource[In, Out]) keys() (keys []string) {
	for _, m := range res.view {
		keys = append(keys, m.key)
	}
	for _, a := range res.form.attributes {
		keys = append(keys, a.alias)
	}
	for _, r := range res.relations {
		keys = append(keys, r.key)
	}
	return keys
}
