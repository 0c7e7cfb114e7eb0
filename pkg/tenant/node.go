package tenant

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// node is a place in the file. Reading one never fails outright: it notes
// the mistake with its line and key, so that one run reports them all.
type node struct {
	*yaml.Node // nil if the key is absent
	path       string
	line       int
	mistakes   *mistakes
	// takesSecret is for the settings of a tenant by API. A file is no place for one.
	takesSecret bool
}

type mistake struct {
	line          int
	path, problem string
}

type mistakes []mistake

func (m mistake) String() string {
	if m.path == "" {
		return fmt.Sprintf("line %d: %s", m.line, m.problem)
	}
	return fmt.Sprintf("line %d: %s: %s", m.line, m.path, m.problem)
}

func (m mistake) isOmission() bool { return strings.HasPrefix(m.problem, "is required") }

func (n node) failf(format string, args ...any) {
	*n.mistakes = append(*n.mistakes, mistake{n.line, n.path, fmt.Sprintf(format, args...)})
}

func (n node) given() bool { return n.Node != nil }

func (n node) child(value *yaml.Node, path string, line int) node {
	if value != nil && value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	return node{value, strings.TrimPrefix(n.path+path, "."), line, n.mistakes, n.takesSecret}
}

// mapping checks that n has only the known keys, and returns a way to look them up.
func (n node) mapping(known ...string) func(key string) node {
	found := map[string]node{}
	if n.given() {
		n.collect(found, known, 0)
	}
	return func(key string) node {
		if value, ok := found[key]; ok {
			return value
		}
		return n.child(nil, "."+key, n.line)
	}
}

func (n node) collect(found map[string]node, known []string, merges int) {
	if n.Kind != yaml.MappingNode || merges > 8 {
		n.failf("must be a mapping with the keys %s", strings.Join(known, ", "))
		return
	}
	var merged node
	var own []string
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0].Value
		value := n.child(pair[1], "."+key, pair[0].Line)
		_, overridden := found[key]
		switch {
		case slices.Contains(own, key):
			value.failf("is repeated")
		case key == "<<" && !n.takesSecret:
			merged = n.child(pair[1], "", pair[0].Line)
		case !slices.Contains(known, key):
			value.failf("is not a known key; the keys here are %s", strings.Join(known, ", "))
		case !overridden:
			found[key] = value
		}
		own = append(own, key)
	}
	if merged.given() {
		merged.collect(found, known, merges+1)
	}
}

// pairs yields the keys and values of a mapping whose keys are the user's own.
func (n node) pairs() iter.Seq2[string, node] {
	return func(yield func(string, node) bool) {
		if !n.given() {
			return
		}
		if n.Kind != yaml.MappingNode {
			n.failf("must be a mapping, such as {name: value}")
			return
		}
		seen := map[string]bool{}
		for pair := range slices.Chunk(n.Content, 2) {
			key := n.child(pair[0], "", pair[0].Line).text()
			value := n.child(pair[1], "."+key, pair[0].Line)
			if seen[key] {
				value.failf("is repeated")
			}
			seen[key] = true
			if !yield(key, value) {
				return
			}
		}
	}
}

func (n node) list() []node {
	if !n.given() {
		return nil
	}
	if n.Kind != yaml.SequenceNode {
		n.failf("must be a list, such as [a, b]")
		return nil
	}
	items := make([]node, len(n.Content))
	for i, item := range n.Content {
		items[i] = n.child(item, "["+strconv.Itoa(i)+"]", item.Line)
	}
	return items
}

// someList is list for a key that needs at least one item.
func (n node) someList() []node {
	items := n.list()
	if !n.given() || (n.Kind == yaml.SequenceNode && len(items) == 0) {
		n.failf("is required, with at least one item")
	}
	return items
}

// text returns a scalar as it was written, so a long numeric client id stays whole.
func (n node) text() string {
	if !n.given() {
		return ""
	}
	value := strings.TrimSpace(n.Value)
	if n.Kind != yaml.ScalarNode || n.Tag == "!!null" || value == "" {
		n.failf("must be a text that is not empty")
		return ""
	}
	return value
}

// texts returns nil only if the key is absent.
func (n node) texts() []string {
	if !n.given() {
		return nil
	}
	return lists.Map(n.list(), node.text)
}

func (n node) oneOrMoreTexts() []string {
	if n.Kind != yaml.SequenceNode {
		return []string{n.text()}
	}
	n.someList()
	return n.texts()
}

func (n node) someText() string {
	if !n.given() {
		n.failf("is required")
	}
	return n.text()
}

func (n node) count() int {
	if !n.given() {
		return 0
	}
	count, err := strconv.ParseInt(strings.TrimSpace(n.Value), 10, 32)
	if err != nil || count < 1 {
		n.failf("must be a whole number above 0; leave it out for no limit")
	}
	return int(count)
}
