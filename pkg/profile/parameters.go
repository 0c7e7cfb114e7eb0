package profile

import (
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/pkg/fault"
)

// filters has the parameters that narrow a list, by its path.
var filters = map[string][]parameter{
	"/boats": {{Name: "type", Description: "Only boats of this type.", Schema: stringSchema}},
	"/loads": {{Name: "carrier", Description: "A boat's id, or `none`.", Schema: stringSchema}},
}

// unifiedFilters are those that the documented APIs ignore.
var unifiedFilters = map[string][]parameter{
	"/boats": {{Name: "owner", Description: "The owner's `sub`, or `me`.", Schema: stringSchema}},
}

// Takes reports whether the route's list has a parameter.
func (r *Route) Takes(name string) bool {
	return slices.ContainsFunc(r.listParameters(), func(p parameter) bool { return p.Name == name })
}

// listParameters returns the parameters that the route honours in a query.
func (r *Route) listParameters() []parameter {
	if r.action != lists || r.Whole() {
		return nil
	}
	usual := strconv.Itoa(r.pages.size)
	params := []parameter{
		{Name: "limit", Description: "Items on a page; " + usual + " if not given.", Schema: whole(maxLimit).schema},
		{Name: "offset", Description: "Items to skip.", Schema: schema{Type: types{"integer"}}},
	}
	if r.pages.cursor {
		params = append(params, parameter{Name: "cursor", Description: "From a `next` link.", Schema: stringSchema})
	}
	params = append(params, filters[r.path]...)
	if r.profile.strictParameters {
		params = append(params, unifiedFilters[r.path]...)
	}
	return params
}

// usualWords are what other APIs call paging, sorting, searching and choosing fields.
var usualWords = strings.Fields(`
	limit offset cursor page pages perpage pagesize pagenumber pageno pagenum pagetoken pageindex pagination paginate p
	size count skip top take first last start starting end ending from to since until after before next prev previous
	min max maxresults num rows range marker continuation continuationtoken itemsperpage all
	sort sortby sortorder sortfield sortdir sorting sorted order orderby ordering dir direction asc desc reverse
	q query search searchterm s term keyword keywords text find match contains like prefix filter filters where
	fields select include expand embed exclude`)

// word finds the words of page_size, pageSize, page[size] and $top.
var word = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)

// CheckParameters returns an error for each parameter of a list that would be
// dropped although it looks meant. Others, such as cache busters, are ignored.
func (r *Route) CheckParameters(rawQuery string) error {
	if r.action != lists || !r.profile.strictParameters || rawQuery == "" {
		return nil
	}
	var honoured []string
	for _, p := range r.listParameters() {
		honoured = append(honoured, p.Name)
	}
	problems, seen := map[string]string{}, map[string]bool{}
	for pair := range strings.SplitSeq(rawQuery, "&") {
		rawName, _, _ := strings.Cut(pair, "=")
		name, err := url.QueryUnescape(rawName)
		if err != nil {
			name = rawName
		}
		_, malformed := url.ParseQuery(pair)
		switch {
		case pair == "":
		case malformed != nil:
			problems[name] = "is not percent-encoded; write % as %25 and ; as %3B"
		case seen[name]:
			problems[name] = "is given more than once"
		case slices.Contains(honoured, name):
		case r.looksMeant(name):
			problems[name] = "is not a parameter of this list, which takes " + strings.Join(honoured, ", ")
		}
		seen[name] = true
	}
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
