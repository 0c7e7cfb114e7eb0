package profile

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// schema is the part of JSON Schema that the profiles need.
type schema struct {
	Ref         string                   `json:"$ref,omitempty"`
	Type        types                    `json:"type,omitzero"`
	Format      string                   `json:"format,omitempty"`
	Description string                   `json:"description,omitempty"`
	Pattern     string                   `json:"pattern,omitempty"`
	Enum        []string                 `json:"enum,omitzero"`
	Above       *int                     `json:"exclusiveMinimum,omitzero"`
	MinLength   int                      `json:"minLength,omitzero"`
	MaxLength   int                      `json:"maxLength,omitzero"`
	Minimum     int64                    `json:"minimum,omitzero"`
	Maximum     int64                    `json:"maximum,omitzero"`
	Items       *schema                  `json:"items,omitzero"`
	MinItems    int                      `json:"minItems,omitzero"`
	MaxItems    int                      `json:"maxItems,omitzero"`
	Properties  object[schema]           `json:"properties,omitzero"`
	Required    []string                 `json:"required,omitempty"`
	Additional  jsontext.Value           `json:"additionalProperties,omitzero"`
	AnyOf       []schema                 `json:"anyOf,omitempty"`
	Examples    []object[jsontext.Value] `json:"examples,omitempty"`
}

var (
	idSchema     = ref("Id")
	stringSchema = schema{Type: types{"string"}}
	linkSchema   = schema{Type: types{"string"}, Format: "uri"}

	// notJSON admits no JSON value. Generators join the types of all of a status's
	// media types, so as a string it would make each boat a "Boat | string".
	notJSON = schema{Type: types{"string"}, Enum: []string{}, Description: "Not JSON, so it has no type here."}

	// These say what an object's other members may be.
	noOthers   = jsontext.Value(`false`)
	anyOthers  = jsontext.Value(`true`)
	textOthers = jsontext.Value(`{"type":"string"}`)
)

func ref(name string) schema { return schema{Ref: "#/components/schemas/" + name} }

func listOf(item schema) schema { return schema{Type: types{"array"}, Items: &item} }

func (s schema) orNull() schema {
	if len(s.Type) == 1 {
		s.Type = types{s.Type[0], "null"}
	}
	return s
}

func (s *schema) add(key string, property schema, required bool) {
	*s.Properties.at(key) = property
	if required {
		s.Required = append(s.Required, key)
	}
}

// types is written as a plain string when there is one.
type types []string

func (t types) MarshalJSON() ([]byte, error) {
	if len(t) == 1 {
		return json.Marshal(t[0])
	}
	return json.Marshal([]string(t))
}

// object is a JSON object that keeps its order, which viewers show.
type object[V any] []entry[V]

type entry[V any] struct {
	key   string
	value *V
}

// at returns the value under a key, which it adds if need be.
func (o *object[V]) at(key string) *V {
	for _, e := range *o {
		if e.key == key {
			return e.value
		}
	}
	*o = append(*o, entry[V]{key, new(V)})
	return (*o)[len(*o)-1].value
}

func (o object[V]) MarshalJSON() ([]byte, error) {
	w := writer{buf: []byte("{")}
	for _, e := range o {
		value, err := json.Marshal(e.value)
		if err != nil {
			return nil, err
		}
		w.key(e.key)
		w.raw(string(value))
	}
	return append(w.buf, '}'), nil
}

func oneOf(choices ...string) schema { return schema{Type: types{"string"}, Enum: choices} }
