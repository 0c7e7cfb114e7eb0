package loadfield

import (
	"reflect"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
)

func TestEachFieldReachesTheStoredMemberOfItsName(t *testing.T) {
	sample := func(f *Field) string {
		if f.Kind == Count {
			return f.Example
		}
		return f.Name
	}
	var in api.LoadInput
	for _, f := range InAPI {
		if f.Kind != Amount {
			f.Give(&in, sample(f))
		}
	}
	var cargo api.Cargo
	Apply(in, &cargo)
	for member, value := range reflect.ValueOf(cargo).Fields() {
		name, _, _ := strings.Cut(member.Tag.Get("json"), ",")
		if value.Type() == reflect.TypeFor[string]() && value.String() != name {
			t.Errorf("%s has %q, so its entry in All is missing or wrong", member.Name, value)
		}
	}
	for _, f := range InAPI {
		if f.Kind != Amount && f.Value(cargo) != sample(f) {
			t.Errorf("%s reads %q", f.Name, f.Value(cargo))
		}
	}
}
