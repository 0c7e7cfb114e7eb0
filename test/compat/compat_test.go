// Package compat_test holds today's code to the promises of the first release,
// which it builds from the repository's history. "make compat" runs it.
package compat_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// release is the folder of the first release's source and program.
type release string

func firstRelease(t *testing.T) release {
	t.Helper()
	if os.Getenv("MARINA_COMPAT") == "" {
		t.Skip("skipped: this test needs the repository's history; see make compat")
	}
	return release(rig.Released(t))
}

func (r release) program() string { return filepath.Join(string(r), "marina") }

func (r release) file(name string) string {
	return string(rig.Must(os.ReadFile(filepath.Join(string(r), name))))
}

// yamlExamples returns the YAML blocks of one of the release's pages.
func (r release) yamlExamples(page string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(r.file(page), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// releasedArchive is rig.Archive in the release's format.
func releasedArchive(records ...string) string {
	return strings.Replace(rig.Archive(records...), `"format":2`, `"format":1`, 1)
}

var releasedServices = []string{"boats", "loads", "playlists", "owners"}

func today() string { return rig.Tool("marina") }

// run wants a program to succeed, and returns its standard output.
func run(t *testing.T, folder, program string, args ...string) string {
	t.Helper()
	out, err := rig.Output(folder, program, args...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// install builds a tool, given as PACKAGE@VERSION, and returns its path. Its dependencies stay out of go.mod.
func install(t *testing.T, tool string) string {
	t.Helper()
	folder := t.TempDir()
	cmd := exec.Command("go", "install", tool)
	cmd.Env = append(os.Environ(), "GOWORK=off", "GOBIN="+folder)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	name, _, _ := strings.Cut(path.Base(tool), "@")
	return filepath.Join(folder, name)
}

// wantWithin checks that a JSON text has all that an earlier one had. Its objects may have more members.
func wantWithin(t *testing.T, what, before, after string) {
	t.Helper()
	if !within(decode(before), decode(after)) {
		t.Errorf("%s was\n%s\nand is now\n%s", what, before, after)
	}
}

func decode(text string) (value any) {
	decoder := json.NewDecoder(bytes.NewBufferString(text))
	decoder.UseNumber()
	rig.Check(decoder.Decode(&value))
	return value
}

func within(part, whole any) bool {
	switch part := part.(type) {
	case map[string]any:
		members, isObject := whole.(map[string]any)
		for name, value := range part {
			if other, present := members[name]; !present || !within(value, other) {
				return false
			}
		}
		return isObject
	case []any:
		items, isArray := whole.([]any)
		return isArray && slices.EqualFunc(part, items, within)
	}
	return part == whole
}
