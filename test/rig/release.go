package rig

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Release is a published version, whose promises today's code keeps.
type Release struct {
	Version, Commit string
	// Format is the latest that it stores.
	Format int
}

// Releases has them all, oldest first. "make compat" holds today's code to each.
var Releases = []Release{
	{"0.1.0", "0f65af3", 1},
	{"0.2.0", "c3b91c7", 2},
}

// Folder returns the release's source, taken from the repository's history, with its program built as "marina".
func (r Release) Folder(t testing.TB) string {
	t.Helper()
	Need(t, "git")
	Need(t, "tar")
	folder, err := r.build()
	if err != nil {
		t.Fatalf("the release %s: %v\nA shallow clone needs git fetch --unshallow.", r.Commit, err)
	}
	return folder
}

func (r Release) build() (string, error) {
	cache := filepath.Join(Must(os.UserCacheDir()), "marina")
	folder := filepath.Join(cache, "release-"+r.Commit)
	if _, err := os.Stat(folder); err == nil {
		return folder, nil
	}
	Check(os.MkdirAll(cache, 0o700))
	work := Must(os.MkdirTemp(cache, "release-"))
	defer os.RemoveAll(work)
	source := filepath.Join(work, "source.tar")
	if _, err := Output(Root(), "git", "archive", "-o", source, r.Commit); err != nil {
		return "", err
	}
	if _, err := Output(work, "tar", "-xf", source); err != nil {
		return "", err
	}
	if _, err := Output(work, "go", "build", "-buildvcs=false", "-o", "marina", "./cmd/marina"); err != nil {
		return "", err
	}
	// The tests of another package may have got there first.
	_ = os.Rename(work, folder)
	_, err := os.Stat(folder)
	return folder, err
}

// Output runs a program in a folder, and returns its standard output. An error has all that it printed.
func Output(folder, program string, args ...string) (string, error) {
	var problems bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = folder, &problems
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &problems)
	}
	return string(out), err
}
