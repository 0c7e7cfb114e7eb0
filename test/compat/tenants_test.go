package compat_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/marina-freight/marina/test/rig"
)

func TestEveryReleasedTenantsFileIsAccepted(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		files := []string{`{"tenants": [{"id": "json", "hosts": ["*"]}]}`}
		for _, every := range released.testdata("tenants.yaml") {
			files = append(files,
				every,
				"\uFEFF"+strings.ReplaceAll(every, "\n", "\r\n"),
				rig.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(every)),
				"---\n"+every+"---\n")
		}
		for _, name := range releasedProfiles {
			files = append(files, fmt.Sprintf("tenants: [{id: a, hosts: [a], profile: %s}]", name))
		}
		files = append(files, released.yamlExamples("docs/configuration.md")[0])
		for _, example := range released.yamlExamples("docs/providers.md") {
			files = append(files, asTenantsFile(example))
		}
		for _, file := range files {
			// Of the commands that read the file, this one calls none of the providers that it names.
			i := invocation{args: []string{"dev-provider"}, flags: map[string]string{
				"config": rig.File(t, file), "listen": rig.FreeAddress(),
				"admin-listen": rig.FreeAddress(), "signing-secret": rig.Secret,
			}}
			i.wantAccepted(t, i.withFlags(released.program()))
			i.wantAccepted(t, i.withFlags(today()))
		}
	})
}

// asTenantsFile completes an example that shows only some keys of a tenant.
func asTenantsFile(example string) string {
	if strings.HasPrefix(example, "tenants:") {
		return example
	}
	return "tenants:\n- id: a\n  hosts: [a]\n  " + strings.ReplaceAll(example, "\n", "\n  ")
}
