package words

import (
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/web"
)

// Asked returns the words of a list's parameter q, or none if it is not given.
func Asked(r *web.Request) (Query, error) {
	text := r.Filter("q")
	q := Parse(text)
	if text != "" && len(q) == 0 {
		return nil, fault.InvalidParameter.At("q", "must have a letter or a digit")
	}
	return q, nil
}
