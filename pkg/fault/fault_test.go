package fault

import (
	"fmt"
	"testing"
)

func TestAddFieldKeepsTheRestAndChangesNoOtherError(t *testing.T) {
	first := MissingAttribute.At("name", "is required")
	for err, want := range map[error]string{
		nil:                           "{invalid_attribute  map[owner:is wrong]}",
		TooManyAttributes:             "{too_many_attributes  map[owner:is wrong]}",
		MalformedBody.Withf("line 1"): "{malformed_body line 1 map[owner:is wrong]}",
		first:                         "{missing_attribute  map[name:is required owner:is wrong]}",
	} {
		if got := fmt.Sprint(*From(AddField(err, "owner", "is wrong"))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if fields := From(first).Fields; len(fields) != 1 {
		t.Errorf("the first error now has %v", fields)
	}
}
