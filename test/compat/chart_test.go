package compat_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/marina-freight/marina/test/chart"
	"github.com/marina-freight/marina/test/rig"
)

// objects returns each rendered object by kind and name, with its selector, which an upgrade cannot change.
func objects(files map[string]string) map[string]string {
	found := map[string]string{}
	for _, document := range chart.Documents(files) {
		var object struct {
			Kind     string
			Metadata struct{ Name string }
			Spec     struct{ Selector json.RawMessage }
		}
		rig.Check(yaml.Unmarshal([]byte(document), &object))
		found[object.Kind+"/"+object.Metadata.Name] = "selector " + string(object.Spec.Selector)
	}
	return found
}

func TestReleasedChartValuesGiveTheSameObjects(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		trial, usual := released.file("charts/marina/values-trial.yaml"), released.file("charts/marina/values.yaml")
		cases := map[string][]string{
			"the trial":                   {trial},
			"the trial with its defaults": {usual, trial},
			"the manual's example":        {released.yamlExamples("docs/kubernetes.md")[0]},
			"every value":                 released.testdata("values.yaml"),
			"nothing optional":            {trial, "{ingress: {enabled: false}, networkPolicy: {enabled: false}}"},
		}
		for name, values := range cases {
			t.Run(name, func(t *testing.T) {
				before := rig.Must(chart.RenderFrom(released.folder, values...))
				after, err := chart.Render(values...)
				if err != nil {
					t.Fatal(err)
				}
				now := objects(after)
				for object, selector := range objects(before) {
					rig.Equal(t, object, now[object], selector)
				}
			})
		}
	})
}

type schema struct {
	Ref         string `json:"$ref"`
	Properties  map[string]schema
	Items       *schema
	Enum        []string
	AllOf       []schema
	Definitions map[string]schema
}

// choices lists each key under a path, and each value of those that have a fixed few.
func (s schema) choices(path string, root schema) []string {
	if s.Ref != "" {
		definition, property, isPart := strings.Cut(strings.TrimPrefix(s.Ref, "#/definitions/"), "/properties/")
		if s = root.Definitions[definition]; isPart {
			s = s.Properties[property]
		}
		return s.choices(path, root)
	}
	found := []string{path}
	for _, part := range s.AllOf {
		found = append(found, part.choices(path, root)...)
	}
	for _, value := range s.Enum {
		found = append(found, path+"="+value)
	}
	for key, property := range s.Properties {
		found = append(found, property.choices(path+"."+key, root)...)
	}
	if s.Items != nil {
		found = append(found, s.Items.choices(path+"[]", root)...)
	}
	return found
}

func TestEveryReleasedChartValueIsStillDeclared(t *testing.T) {
	t.Parallel()
	const path = "charts/marina/values.schema.json"
	choices := func(text string) []string {
		var root schema
		rig.Check(json.Unmarshal([]byte(text), &root))
		return root.choices("", root)
	}
	eachRelease(t, func(t *testing.T, released release) {
		before, after := choices(released.file(path)), choices(rig.ReadFile(path))
		rig.Equal(t, "the walk reaches the leaves", slices.Contains(before, ".tenants[].access=members"), true)
		for _, choice := range before {
			if !slices.Contains(after, choice) {
				t.Errorf("%s no longer has %s", path, choice)
			}
		}
	})
}
