package manifest

import (
	"slices"
	"strings"
	"testing"
)

func TestTheWordListsNameOnlyFieldsAndSensesThatExist(t *testing.T) {
	for name := range language.Headers {
		if !slices.Contains(fieldNames[:], name) {
			t.Errorf("words.yaml has headers for %q", name)
		}
	}
	for senses := range language.Senses {
		for name := range strings.FieldsSeq(senses) {
			if senseNamed[name] == 0 {
				t.Errorf("words.yaml has the sense %q", name)
			}
		}
	}
}
