package auth

import (
	"errors"
	"fmt"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
)

// Refusal says why a token is not accepted. It wraps the fault that the client gets.
type Refusal struct {
	// Summary is for the client. It has nothing from the token or the tenants file.
	Summary string
	// particulars are for the log: what was found, and what was expected.
	particulars string
	// reason is the label in the metric.
	reason string
	cause  error
}

func (r *Refusal) Error() string {
	if r.particulars == "" {
		return r.Summary
	}
	return r.Summary + ": " + r.particulars
}

func (r *Refusal) Unwrap() error { return r.cause }

func refuse(reason, summary, found, expected string) *Refusal {
	return &Refusal{
		Summary: summary, particulars: "found " + found + ", expected " + expected,
		reason: reason, cause: fault.TokenInvalid,
	}
}

// quote shows texts from a token, which can be many and long.
func quote(texts ...string) string {
	if strings.Join(texts, "") == "" {
		return "none"
	}
	quoted := lists.Map(texts[:min(len(texts), 10)], func(text string) string { return fmt.Sprintf("%.150q", text) })
	if more := len(texts) - len(quoted); more > 0 {
		quoted = append(quoted, fmt.Sprint("and ", more, " more"))
	}
	return strings.Join(quoted, " ")
}

var errStore = errors.New("the tenant's issuer cannot be looked up")

func reasonOf(err error) string {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.reason
	}
	if errors.Is(err, errStore) {
		return "store"
	}
	return "provider"
}
