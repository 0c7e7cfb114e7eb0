// Package compat_test holds today's code to the promises of each of rig.Releases,
// which it builds from the repository's history. "make compat" runs it.
package compat_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/test/rig"
)

// release is one that has been built.
type release struct {
	rig.Release
	folder string
}

func needHistory(t *testing.T) {
	t.Helper()
	if os.Getenv("MARINA_COMPAT") == "" {
		t.Skip("skipped: this test needs the repository's history; see make compat")
	}
}

// eachRelease runs a test for every release.
func eachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Helper()
	eachReleaseSince(t, rig.Releases[0].Version, test)
}

// eachReleaseSince runs a test for the release that brought a feature, and for all later ones.
func eachReleaseSince(t *testing.T, version string, test func(*testing.T, release)) {
	t.Helper()
	needHistory(t)
	for _, r := range rig.Releases[placeOf(version):] {
		t.Run(r.Version, func(t *testing.T) { test(t, release{r, r.Folder(t)}) })
	}
}

// eachReleaseOnEachStore is eachRelease with an empty store of each kind.
func eachReleaseOnEachStore(t *testing.T, test func(*testing.T, release, rig.Storage)) {
	t.Helper()
	eachRelease(t, func(t *testing.T, released release) {
		rig.NewStores(t, func(t *testing.T, storage rig.Storage) { test(t, released, storage) })
	})
}

func placeOf(version string) int {
	return slices.IndexFunc(rig.Releases, func(r rig.Release) bool { return r.Version == version })
}

func (r release) atLeast(version string) bool { return placeOf(r.Version) >= placeOf(version) }

// readsToday is false if the release answers 503 for the boats and loads that today's program stores before a finish.
func (r release) readsToday() bool { return r.Format >= formats.Previous }

func (r release) program() string { return filepath.Join(r.folder, "marina") }

func (r release) file(name string) string {
	return string(rig.Must(os.ReadFile(filepath.Join(r.folder, name))))
}

// services returns those of today's that the release has.
func (r release) services() []string {
	return slices.DeleteFunc(rig.Services(), func(name string) bool {
		_, err := os.Stat(filepath.Join(r.folder, "services", name))
		return err != nil
	})
}

// testdata returns each file of a name that was written for the release or an earlier one, as testdata/VERSION/NAME.
func (r release) testdata(name string) (files []string) {
	for _, earlier := range rig.Releases[:placeOf(r.Version)+1] {
		if file, err := os.ReadFile(filepath.Join("testdata", earlier.Version, name)); err == nil {
			files = append(files, string(file))
		}
	}
	return files
}

// yamlExamples returns the YAML blocks of one of the release's pages.
func (r release) yamlExamples(page string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(r.file(page), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// archive is rig.Archive in the release's format.
func (r release) archive(records ...string) string {
	_, rest, _ := strings.Cut(rig.Archive(records...), ",")
	return fmt.Sprintf(`{"format":%d,%s`, r.Format, rest)
}

func today() string { return rig.Tool("marina") }

// unfinished starts today's services. Unlike marina dev, they leave an embedded store in its format.
func unfinished(t *testing.T, storage rig.Storage) rig.Client {
	return rig.NewCluster(t, storage, 1, rig.Services()).Client
}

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
	needHistory(t)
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
