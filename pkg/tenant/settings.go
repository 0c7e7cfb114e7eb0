package tenant

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"go.yaml.in/yaml/v3"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
)

// A tenant's settings are YAML in the file and JSON in the API. This file converts them, so that one reader checks both.

var (
	settingKeys = []string{
		"hosts", "public_url", "profile", "units", "access", "roles", "oidc", "same_subs_as",
		"cors_origins", "rate", "quotas", "history_days", "time_zone",
	}
	// countKeys are those below which a value is a number. Any other is a text, however it is written.
	countKeys     = []string{"rate", "quotas", "history_days"}
	secretSources = []string{"client_secret_env", "client_secret_file"}
)

const secretKey = "client_secret"

var at = mergepatch.At

func textAt(settings string, path ...string) string {
	return nodeOf(at(settings, path...)).Value
}

// without removes keys from the oidc of some settings.
func without(settings string, keys ...string) string {
	if len(mergepatch.Members(at(settings, "oidc"))) == 0 {
		return settings
	}
	removals := lists.Map(keys, func(key string) api.Extra { return api.Extra{Name: key, JSON: mergepatch.Null} })
	return mergepatch.Apply(settings, `{"oidc":`+mergepatch.Object(removals)+`}`)
}

func withoutSecrets(settings string) string {
	return without(settings, append([]string{secretKey}, secretSources...)...)
}

func nodeOf(value string) *yaml.Node {
	switch jsontext.Value(value).Kind() {
	case '{':
		n := &yaml.Node{Kind: yaml.MappingNode}
		for _, member := range mergepatch.Members(value) {
			n.Content = append(n.Content, textNode(member.Name), nodeOf(member.JSON))
		}
		return n
	case '[':
		var items []jsontext.Value
		_ = json.Unmarshal([]byte(value), &items) // it has been parsed
		content := lists.Map(items, func(item jsontext.Value) *yaml.Node { return nodeOf(string(item)) })
		return &yaml.Node{Kind: yaml.SequenceNode, Content: content}
	case '"':
		text, _ := jsontext.AppendUnquote(nil, []byte(value)) // it has been parsed
		return textNode(string(text))
	case 'n':
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	}
	return textNode(value)
}

func textNode(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text, Style: yaml.DoubleQuotedStyle}
}

func jsonOf(n *yaml.Node, isCount bool) string {
	switch n.Kind {
	case yaml.AliasNode:
		return jsonOf(n.Alias, isCount)
	case yaml.SequenceNode:
		items := lists.Map(n.Content, func(item *yaml.Node) string { return jsonOf(item, false) })
		return "[" + strings.Join(items, ",") + "]"
	case yaml.MappingNode:
		var byKey map[string]yaml.Node
		_ = n.Decode(&byKey) // Reading it has reported its mistakes.
		return mergepatch.Object(lists.Map(slices.Sorted(maps.Keys(byKey)), func(key string) api.Extra {
			return api.Extra{Name: key, JSON: jsonOf(new(byKey[key]), isCount || slices.Contains(countKeys, key))}
		}))
	}
	text := strings.TrimSpace(n.Value)
	if count, err := strconv.Atoi(text); isCount && err == nil {
		return strconv.Itoa(count)
	}
	quoted, _ := jsontext.AppendQuote(nil, text) // both readers take only UTF-8
	return string(quoted)
}

// deepest is past any setting, and ends an alias that refers to itself.
const deepest = 12

// filledIn returns a copy of some settings in which the placeholders are replaced.
func filledIn(settings *yaml.Node, id, host string) *yaml.Node {
	placeholders := strings.NewReplacer(idPlaceholder, id, hostPlaceholder, host)
	var fill func(n *yaml.Node, depth int) *yaml.Node
	fill = func(n *yaml.Node, depth int) *yaml.Node {
		if n.Kind == yaml.AliasNode {
			n = n.Alias
		}
		filled := *n
		filled.Value = placeholders.Replace(n.Value)
		filled.Content = slices.Clone(n.Content)
		for i, child := range n.Content {
			isSecret := n.Kind == yaml.MappingNode && i%2 == 1 && n.Content[i-1].Value == secretKey
			if !isSecret && depth < deepest {
				filled.Content[i] = fill(child, depth+1)
			}
		}
		return &filled
	}
	return fill(settings, 0)
}
