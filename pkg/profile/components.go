package profile

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/fault"
)

// This file has the named schemas of an OpenAPI document, which become a generated client's types.

// examples has a value for each attribute, so that a body can be tried as it is shown.
var examples = map[string]string{
	"name": `"Sea Witch"`, "type": `"Catamaran"`, "length": "28", "public": "false", "owner": `"YOUR-SUB"`,
	"content": `"Rope"`, "current_boat": "null", "deliver": "true",
	"details": `{"Dangerous goods":"UN1263"}`, "received_by": `"Gate 4"`, "damaged": "false", "set": `{"destination":"Bergen"}`,
	"url": `"https://example.com/marina-events"`, "types": `["load.delivered"]`, "headers": `{"X-Api-Key":"YOUR-KEY"}`,
	"number": `"V12"`, "calls": `[{"port":"Bergen","eta":"2027-01-05T08:00:00+01:00"},{"port":"Bodø"}]`, "port": `"Bergen"`,
	"filter": `"due_to=2027-01-08"`,
	"artist": `"The Crew"`, "album": `"Shanties"`, "description": `"For the night watch"`, "shuffle": "true",
}

func init() {
	for _, f := range loadfield.All {
		examples[f.Name] = strconv.Quote(f.Example)
		if f.IsNumber() {
			examples[f.Name] = f.Example
		}
	}
}

// described is a Resource of any type.
type described interface {
	shown() schema
	sent(routes.Action) schema
	keys() []string
	optional() bool
	formatsNeeded(routes.Action) []need
}

func (res Resource[In, Out]) shown() schema { return res.view.describe() }

func (res Resource[In, Out]) optional() bool { return res.form.mayBeEmpty }

func (res Resource[In, Out]) sent(act routes.Action) schema {
	s, example := schema{Type: types{"object"}}, object[jsontext.Value]{}
	for _, a := range res.form.attributes {
		if !a.readBy(act) {
			continue
		}
		if a.presence == cleared || a.presence == keptOrCleared {
			a.schema = a.schema.orNull()
		}
		s.add(a.key, a.schema, a.presence == required && act != routes.Patches)
		if a.presence != kept && examples[a.key] != "" {
			*example.at(a.key) = jsontext.Value(examples[a.key])
		}
	}
	s.Examples = []object[jsontext.Value]{example}
	for _, group := range res.form.atLeastOne {
		if act != routes.Patches {
			s.Description += "Needs one of `" + strings.Join(group, "`, `") + "`. "
		}
	}
	if res.form.extras != nil {
		s.Additional = anyOthers
		s.Description += "Other members are extra attributes. " +
			"A PATCH changes those that exist; a merge patch also adds and removes."
	}
	return s
}

// bodyName returns the name of the schema of the route's body.
func (r *Route) bodyName() string {
	switch r.spec.Action {
	case routes.Creates:
		return "New" + r.spec.Resource
	case routes.Replaces:
		return r.spec.Resource + "Replacement"
	case routes.Patches:
		return r.spec.Resource + "Changes"
	}
	return r.spec.Resource
}

func (r *Route) answerName() string {
	if r.spec.Answer != "" {
		return r.spec.Answer
	}
	if r.does(routes.Performs) {
		return r.spec.Resource + "Report"
	}
	return r.spec.Resource
}

// addSchemas adds those that the route refers to.
func (r *Route) addSchemas(schemas *object[schema]) {
	if r.spec.Resource != "" && !r.does(routes.Commands, routes.Confirms) {
		*schemas.at(r.answerName()) = r.resource.shown()
	}
	if r.TakesBody() {
		*schemas.at(r.bodyName()) = r.resource.sent(r.spec.Action)
	}
}

func (p *Profile) describeID() schema {
	if p.stringIDs {
		return schema{Type: types{"string"}, Pattern: "^[0-9]+$"}
	}
	return schema{Type: types{"integer"}, Format: "int64"}
}

func (p *Profile) describeError() schema {
	code := schema{Type: types{"string"}, Description: "Later versions may add codes."}
	all := unified.errors.on(answer{}, fault.ManifestRefused)
	maps.Copy(all, p.errors)
	for _, known := range slices.Sorted(maps.Keys(all)) {
		code.Enum = append(code.Enum, string(known))
	}
	s := schema{Type: types{"object"}, Additional: noOthers}
	s.add("Error", stringSchema, true)
	s.add("code", code, p.isUnified)
	fields := schema{Type: types{"object"}, Additional: textOthers, Description: "What is wrong with each bad field."}
	s.add("fields", fields, false)
	return s
}
