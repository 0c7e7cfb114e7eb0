package profile

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/fault"
)

type document struct {
	OpenAPI string `json:"openapi"`
	Info    struct {
		Title       string `json:"title"`
		Version     string `json:"version"`
		Description string `json:"description"`
	} `json:"info"`
	Servers    []server                  `json:"servers"`
	Paths      object[object[operation]] `json:"paths"`
	Components struct {
		Schemas  object[schema] `json:"schemas"`
		Security jsontext.Value `json:"securitySchemes"`
	} `json:"components"`
}

type server struct {
	URL string `json:"url"`
}

type operation struct {
	Tags       []string         `json:"tags"`
	Summary    string           `json:"summary"`
	ID         string           `json:"operationId"`
	Security   jsontext.Value   `json:"security"`
	Parameters []parameter      `json:"parameters,omitempty"`
	Body       *requestBody     `json:"requestBody,omitzero"`
	Responses  object[response] `json:"responses"`
}

type parameter struct {
	Name        string `json:"name"`
	In          string `json:"in"`
	Description string `json:"description,omitempty"`
	Required    bool   `json:"required,omitzero"`
	Style       string `json:"style,omitempty"`
	Explode     bool   `json:"explode,omitzero"`
	Schema      schema `json:"schema"`
}

type requestBody struct {
	Required bool          `json:"required"`
	Content  object[media] `json:"content"`
}

type response struct {
	Description string        `json:"description"`
	Headers     object[media] `json:"headers,omitzero"`
	Content     object[media] `json:"content,omitzero"`
}

type media struct {
	Schema schema `json:"schema"`
}

// OpenAPI returns the profile's OpenAPI 3.1 document, for a tenant at base.
func (p *Profile) OpenAPI(base string, membersOnly bool) ([]byte, error) {
	doc := document{OpenAPI: "3.1.0", Servers: []server{{base}}}
	doc.Info.Title, doc.Info.Version = "Marina", p.Name
	doc.Info.Description = "The `" + p.Name + "` API. Sign in on [the home page](" + base + "/) for a token."
	doc.Components.Security = jsontext.Value(`{"token":{"type":"http","scheme":"bearer","bearerFormat":"JWT"}}`)
	keys := p.Routes()
	slices.SortFunc(keys, func(a, b string) int {
		first, second := p.routes[a], p.routes[b]
		return cmp.Or(cmp.Compare(first.path, second.path), cmp.Compare(first.spec.Action, second.spec.Action), cmp.Compare(b, a))
	})
	for _, key := range keys {
		route := p.routes[key]
		method, _, _ := strings.Cut(strings.ToLower(key), " ")
		*doc.Paths.at(route.path).at(method) = route.describe(method, membersOnly)
		route.addSchemas(&doc.Components.Schemas)
	}
	*doc.Components.Schemas.at("Id") = p.describeID()
	*doc.Components.Schemas.at("Link") = linkTo("").schema
	*doc.Components.Schemas.at("Error") = p.describeError()
	return json.Marshal(doc, lenientText)
}

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

func (r *Route) describe(method string, membersOnly bool) operation {
	op := operation{
		Tags: strings.Split(r.path, "/")[1:2], Summary: r.spec.Summary, Parameters: r.parameters(),
		ID:       method + strings.NewReplacer("/", "_", "{", "", "}", "").Replace(r.path),
		Security: jsontext.Value(`[{},{"token":[]}]`),
	}
	if r.NeedsToken(membersOnly) {
		op.Security = jsontext.Value(`[{"token":[]}]`)
	} else if r.Who == LinkHolder {
		op.Security = jsontext.Value(`[{}]`)
	}
	if r.TakesBody() {
		op.Body = &requestBody{Required: !r.resource.optional()}
		op.Body.Content.at(jsonType).Schema = ref(r.bodyName())
	}
	if r.does(routes.Patches) {
		op.Body.Content.at(mergePatchType).Schema = ref(r.bodyName())
	}
	if r.does(routes.Uploads) {
		describeUpload(&op)
	}
	r.describeSuccess(op.Responses.at(strconv.Itoa(r.success())))
	if r.alsoCreates {
		created := op.Responses.at("201")
		created.Description = http.StatusText(http.StatusCreated)
		created.Headers.at("Location").Schema = linkSchema
		created.Content.at(jsonType).Schema = ref(r.spec.Resource)
	}
	if r.does(routes.Reads) {
		op.Responses.at("304").Description = "It has the ETag in If-None-Match."
	}
	for _, code := range r.faults(membersOnly) {
		a, _ := r.profile.answer(r, &fault.Error{Code: code})
		a.describe(op.Responses.at(strconv.Itoa(a.status)))
	}
	if r.Who == LinkHolder {
		op.Responses.at("404").Content.at("text/html").Schema = notJSON
	}
	slices.SortFunc(op.Responses, func(a, b entry[response]) int { return cmp.Compare(a.key, b.key) })
	return op
}

// givenID lets an id be passed as an answer shows it.
var givenID = schema{AnyOf: []schema{stringSchema, {Type: types{"integer"}}}}

func (r *Route) parameters() (params []parameter) {
	id := givenID
	if r.profile.stringIDs || r.spec.IsOperators {
		id = stringSchema
	}
	for _, match := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		params = append(params, parameter{Name: match[1], In: "path", Required: true, Schema: id})
		if match[1] == "owner_id" {
			params[len(params)-1].Description = "An id, or `me`."
		}
	}
	addHeader := func(when bool, name, description string) {
		if when {
			params = append(params, parameter{Name: name, In: "header", Description: description, Schema: stringSchema})
		}
	}
	for _, p := range r.parametersInQuery {
		p.In = "query"
		params = append(params, p)
	}
	addHeader(r.does(routes.Creates), "Idempotency-Key", "Makes a repeat give the first resource.")
	addHeader(r.does(routes.Reads), "If-None-Match", "An ETag in hand.")
	changes := r.isConditionalChange()
	addHeader(changes, "If-Match", "Only if it still has this ETag.")
	addHeader(changes, "If-None-Match", "Only if it does not have this ETag. With `*`, never.")
	return params
}

func (r *Route) isConditionalChange() bool {
	return r.spec.IsConditional || r.does(routes.Replaces, routes.Patches, routes.Removes, routes.Confirms)
}

func (r *Route) describeSuccess(res *response) {
	reply := r.Success([]byte("{}"), "")
	res.Description = http.StatusText(reply.Status)
	if reply.Header != "" {
		res.Headers.at(reply.Header).Schema = linkSchema
	}
	switch {
	case reply.Body == nil, r.does(routes.Prints):
	case reply.Status == http.StatusSeeOther:
		res.Content.at(jsonType).Schema = pointer.describe()
	case r.does(routes.Lists, routes.Fetches):
		res.Content.at(jsonType).Schema = r.describeList(ref(r.answerName()))
	case r.does(routes.Uploads, routes.Performs, routes.Reports):
		res.Content.at(jsonType).Schema = ref(r.answerName())
	default:
		res.Content.at(jsonType).Schema = ref(r.spec.Resource)
		res.Headers.at("ETag").Schema = stringSchema
	}
	if r.Takes("format") {
		res.Content.at("text/csv").Schema = notJSON
		res.Content.at(fileTypes["xlsx"]).Schema = notJSON
	}
	if r.HTML || r.does(routes.Prints) {
		res.Content.at("text/html").Schema = notJSON
	}
}

// faults returns every fault that the route can answer with.
func (r *Route) faults(membersOnly bool) codes {
	all := append(codes{fault.RateLimited, fault.Unavailable, fault.Overloaded, fault.Unreadable}, r.spec.Refusals...)
	add := func(when bool, more ...fault.Code) {
		if when {
			all = append(all, more...)
		}
	}
	add(!r.spec.IsOperators, fault.TenantSuspended)
	add(!r.AnyAccept, fault.NotAcceptable)
	membersOnly = membersOnly && r.Who != LinkHolder
	add((r.Who != Open && r.Who != LinkHolder) || membersOnly, fault.TokenMissing, fault.TokenInvalid, fault.TokenExpired)
	add(membersOnly || r.needsRole(), fault.RoleMissing)
	add(r.TakesBody() || (r.profile.TypedReads && r.does(routes.Reads, routes.Lists)), fault.UnsupportedMedia)
	add(r.TakesBody(), fault.BodyTooLarge, fault.MalformedBody, fault.EmptyBody, fault.MissingAttribute, fault.InvalidAttribute)
	add(r.does(routes.Creates), fault.KeyReused, fault.KeySpent, fault.InvalidParameter)
	hasQuery := r.does(routes.Lists, routes.Uploads, routes.Performs, routes.Reports, routes.Prints, routes.Fetches)
	add(hasQuery, fault.InvalidParameter)
	add(r.does(routes.Uploads), fault.MalformedBody, fault.BodyTooLarge, fault.UnsupportedMedia)
	add(r.does(routes.Reads) || r.isConditionalChange(), fault.Changed)
	add(r.spec.Format > 0 || len(r.inQuery)+len(r.inBody) > 0, fault.UpgradePending)
	return all
}

func (a answer) describe(res *response) {
	if line := cmp.Or(a.text, http.StatusText(a.status)); !strings.Contains(res.Description, line) {
		res.Description = strings.TrimSpace(res.Description + "\n\n" + line)
	}
	if a.text != "" {
		res.Content.at(jsonType).Schema = ref("Error")
	} else if a.mediaType == jsonType {
		res.Content.at(jsonType).Schema = schema{Type: types{"object"}}
	}
}
