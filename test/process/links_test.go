package process_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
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

// linksOf checks a page's links, and returns the pages that they lead to.
func linksOf(t *testing.T, page string) (pages []string) {
	for _, match := range link.FindAllStringSubmatch(rig.ReadFile(page), -1) {
		target := page
		if match[1] != "" {
			target = filepath.Join(filepath.Dir(page), match[1])
		}
		text, err := os.ReadFile(filepath.Join(rig.Root(), target))
		if err != nil || !anchors(string(text))[match[2]] {
			t.Errorf("%s: %s%s is not there", page, match[1], match[2])
		} else if filepath.Ext(target) == ".md" {
			pages = append(pages, target)
		}
	}
	return pages
}

func TestEveryLinkLeadsSomewhereAndEveryPageIsTwoFromTheReadme(t *testing.T) {
	reached := linksOf(t, "README.md")
	for _, page := range slices.Clone(reached) {
		reached = append(reached, linksOf(t, page)...)
	}
	for _, pattern := range []string{"*.md", "docs/*.md", "clients/*/*.md"} {
		for _, path := range rig.Must(filepath.Glob(filepath.Join(rig.Root(), pattern))) {
			page := rig.Must(filepath.Rel(rig.Root(), path))
			linksOf(t, page)
			if page != "README.md" && !slices.Contains(reached, page) {
				t.Errorf("two links do not lead from the README to %s", page)
			}
		}
	}
}
