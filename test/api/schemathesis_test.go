package api_test

import (
	"cmp"
	"os"
	"regexp"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// Webhooks are given a receiver on loopback, so that no generated URL is ever called.
const schemathesisHooks = `
import os
import schemathesis

@schemathesis.hook
def before_call(ctx, case, kwargs):
    if case.path.startswith("/webhooks") and isinstance(case.body, dict):
        for name, value in case.body.items():
            if name.lower() == "url" and isinstance(value, str) and "://" in value:
                case.body[name] = os.environ["RECEIVER"]
`

// For a longer run, set MARINA_EXAMPLES=100 and MARINA_PHASES=coverage,fuzzing,stateful.
func TestSchemathesisFindsNoAnswerOutsideTheDocument(t *testing.T) {
	python := rig.NeedPython(t, "schemathesis")
	dev := rig.Dev(rig.SQLite(t))
	dev.Demo = true
	anyone := rig.Start(t, dev)
	token := anyone.RoleToken("captain", "admin")
	folder := t.TempDir()
	rig.Check(os.WriteFile(folder+"/hooks.py", []byte(schemathesisHooks), 0o600))
	t.Setenv("SCHEMATHESIS_HOOKS", "hooks")
	t.Setenv("RECEIVER", rig.NewReceiver(t).URL)
	t.Setenv("NO_PROXY", "127.0.0.1")

	out, err := rig.Output(folder, python, "-m", "schemathesis.cli", "run", anyone.Address+"/openapi.json",
		"--header", "Authorization: Bearer "+token, "--seed", "1", "--generation-database", "none", "--no-color",
		"--max-examples", cmp.Or(os.Getenv("MARINA_EXAMPLES"), "10"),
		"--phases", cmp.Or(os.Getenv("MARINA_PHASES"), "examples,fuzzing"),
		"--checks", "not_a_server_error,status_code_conformance,content_type_conformance,"+
			"response_headers_conformance,response_schema_conformance")
	if err != nil {
		t.Fatal(err)
	}
	routes := regexp.MustCompile(`Selected: (\d+)/(\d+)\s+Tested: (\d+)`).FindStringSubmatch(out)
	if routes == nil || routes[3] != routes[2] {
		t.Errorf("not every route was tested:\n%s", out)
	}
	t.Log(out)
}
