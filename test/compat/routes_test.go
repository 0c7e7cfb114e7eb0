package compat_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

const (
	oasdiff     = "github.com/oasdiff/oasdiff@v1.39.0"
	corrections = "testdata/corrections.txt"
	// fewestCases is the number of cases in the first release's conformance suite.
	fewestCases = 468
)

var releasedProfiles = []string{"unified", "freight", "fleet", "marina-2022", "marina-2020", "music"}

// everyAPI gives a store a tenant for each profile and kind of access, on the host PROFILE.ACCESS.
func everyAPI(t *testing.T, released release, storage rig.Storage) (_ rig.Storage, hosts []string) {
	file := "tenants:\n"
	for _, name := range releasedProfiles {
		for _, access := range []string{"documented", "members"} {
			file += fmt.Sprintf("- {id: %s-%s, hosts: [%[1]s.%[2]s], profile: %[1]s, access: %[2]s}\n", name, access)
			hosts = append(hosts, name+"."+access)
		}
	}
	if released.atLeast("0.2.0") {
		file += "- {id: dock, hosts: [dock], access: staff, units: {weight: kg, volume: m3}}\n"
		hosts = append(hosts, "dock")
	}
	return rig.WithTenants(t, storage, file), hosts
}

// A feature may bring error codes and types of event, which nobody gets until it is used.
var growingLists = []*regexp.Regexp{
	regexp.MustCompile(`"already_aboard"(,"\w+")*`), regexp.MustCompile(`"load.created"(,"[\w.]+")*`),
}

// withListsOf takes the new values of those out of a document, and wants it to have all the earlier ones.
func withListsOf(t *testing.T, earlier, document string) string {
	for _, list := range growingLists {
		was, now := list.FindString(earlier), list.FindString(document)
		if was == "" {
			continue
		}
		for value := range strings.SplitSeq(was, ",") {
			rig.Equal(t, "the document has "+value, strings.Contains(now, value), true)
		}
		document = strings.ReplaceAll(document, now, was)
	}
	return document
}

func TestNoOpenAPIDocumentBreaks(t *testing.T) {
	t.Parallel()
	tool := install(t, oasdiff)
	eachRelease(t, func(t *testing.T, released release) {
		storage, hosts := everyAPI(t, released, rig.SQLite(t))
		_, before := rig.SpawnDevOf(t, released.program(), storage)
		_, after := rig.SpawnDev(t, storage)
		for _, host := range hosts {
			document := func(c rig.Client) string { return string(c.Host(host).Get("/openapi.json").Want(200).Body) }
			was := document(before)
			_, err := rig.Output("", tool, "breaking", rig.File(t, was), rig.File(t, withListsOf(t, was, document(after))),
				"--fail-on", "WARN", "--err-ignore", corrections, "--warn-ignore", corrections)
			if err != nil {
				t.Errorf("%s: %v", host, err)
			}
		}
	})
}

func TestTheReleasedSmokeTestPasses(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		for _, name := range releasedProfiles {
			_, server := rig.SpawnDev(t, rig.SQLite(t), "MARINA_PROFILE="+name)
			run(t, "", released.program(), "smoke", "--url", server.Address, "--profile", name)
		}
	})
}

func TestTheReleasedConformanceSuitePasses(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		added := rig.Must(filepath.Abs("testdata/conformance_test.go"))
		overlay := rig.File(t, fmt.Sprintf(`{"Replace": {"test/conformance/another_test.go": %q}}`, added))
		suite := filepath.Join(t.TempDir(), "conformance.test")
		run(t, released.folder, "go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", suite, "./test/conformance")
		rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
			storage, _ = everyAPI(t, released, storage)
			_, server := rig.SpawnDev(t, storage)
			against := "MARINA_COMPAT_URL=" + server.Address
			out, err := rig.Output("", "env", against, suite, "-test.run", "AnotherServer", "-test.v")
			if err != nil {
				// Without -v, it prints only the failures.
				run(t, "", "env", against, suite, "-test.run", "AnotherServer")
				t.Fatal(err)
			}
			if passed := strings.Count(out, "\n        --- PASS"); passed < fewestCases {
				t.Errorf("only %d cases ran", passed)
			}
		})
	})
}
