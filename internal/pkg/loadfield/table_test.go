package loadfield

import (
	"reflect"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
)

func TestEachFieldReachesTheStoredMemberOfItsName(t *testing.T) {
	var in api.LoadInput
	for _, f := range InAPI {
		if f.Kind != Amount {
			f.Give(&in, f.Name)
		}
	}
	var cargo api.Cargo
	Apply(in, &cargo)
	for member, value := range reflect.ValueOf(cargo).Fields() {
		name, _, _ := strings.Cut(member.Tag.Get("json"), ",")
		if value.Kind() == reflect.String && value.String() != name {
			t.Errorf("%s has %q, so its entry in All is missing or wrong", member.Name, value)
		}
	}
	for _, f := range InAPI {
		if f.Kind != Amount && f.Value(cargo) != f.Name {
			t.Errorf("%s reads %q", f.Name, f.Value(cargo))
		}
	}
}
