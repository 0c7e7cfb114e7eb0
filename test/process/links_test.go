package process_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

var (
	codeBlock   = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

// anchors returns those that GitHub gives a page's headings.
func anchors(page string) map[string]bool {
	all := map[string]bool{"": true}
	for _, match := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(page, ""), -1) {
		all["#"+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")] = true
	}
	return all
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for _, pattern := range []string{"*.md", "docs/*.md", "clients/*/*.md"} {
		for _, page := range rig.Must(filepath.Glob(filepath.Join(rig.Root(), pattern))) {
			name := rig.Must(filepath.Rel(rig.Root(), page))
			if name != "README.md" && !strings.Contains(rig.ReadFile("README.md"), "]("+name+")") {
				t.Errorf("the README does not lead to %s", name)
			}
			for _, match := range link.FindAllStringSubmatch(rig.ReadFile(name), -1) {
				target := page
				if match[1] != "" {
					target = filepath.Join(filepath.Dir(page), match[1])
				}
				if text, err := os.ReadFile(target); err != nil || !anchors(string(text))[match[2]] {
					t.Errorf("%s: %s%s is not there", name, match[1], match[2])
				}
			}
		}
	}
}
