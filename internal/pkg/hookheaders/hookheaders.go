// Package hookheaders says which headers an admin may have a webhook send.
package hookheaders

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

// The limits of a webhook's headers. Lengths are in bytes.
const (
	Most         = 5
	LongestName  = 64
	LongestValue = 4000
)

// reserved are those that HTTP or a delivery needs. One that ends in - stands for all that begin so.
var reserved = strings.Fields(`webhook- content- proxy- accept-encoding connection date expect host http2-settings
	idempotency-key keep-alive te trailer transfer-encoding upgrade user-agent via`)

func isReserved(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(reserved, func(r string) bool {
		return name == r || (strings.HasSuffix(r, "-") && strings.HasPrefix(name, r))
	})
}

// Check returns what is wrong with some headers. It quotes no value, and no name that may have one in it.
func Check(headers map[string]string) error {
	if len(headers) > Most {
		return fmt.Errorf("must have at most %d", Most)
	}
	seen := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		value, canonical := headers[name], http.CanonicalHeaderKey(name)
		switch {
		case !httpguts.ValidHeaderFieldName(name) || len(name) > LongestName:
			return errors.New("must have names such as Authorization or X-Api-Key, with no space or colon")
		case isReserved(name):
			return fmt.Errorf("cannot have %s, which belongs to HTTP or to the signature", name)
		case seen[canonical]:
			return fmt.Errorf("has %s twice", canonical)
		case strings.TrimSpace(value) == "" || len(value) > LongestValue || strings.ContainsFunc(value, isUnprintable):
			return fmt.Errorf("must give %s 1 to %d characters of ASCII, on one line", name, LongestValue)
		}
		seen[canonical] = true
	}
	return nil
}

func isUnprintable(r rune) bool { return r < ' ' || r > '~' }
