package saga

import (
	"slices"

	"github.com/marina-freight/marina/pkg/store"
)

// remembered is how many past attempts a fence recognises.
const remembered = 8

// Fence guards one fact in a document against messages that are repeated or
// late. A sender reads the epoch first, and its change is made only if the
// epoch is still the same. Whoever wants to be sure that a change will never
// be made ends the epoch.
type Fence struct {
	Epoch int64 `json:"epoch"`
	// Passed lists the latest attempts that made their change, so that a
	// repeated message gets the same answer as the first.
	Passed []store.ID `json:"passed,omitempty"`
}

// Pass reports whether the attempt is to make its change now, and if so ends the epoch.
func (f *Fence) Pass(epoch int64, attempt store.ID) bool {
	if !f.End(epoch) {
		return false
	}
	f.Passed = append(f.Passed, attempt)
	if excess := len(f.Passed) - remembered; excess > 0 {
		f.Passed = f.Passed[excess:]
	}
	return true
}

// End makes sure that an epoch is over, and reports whether it was not yet.
func (f *Fence) End(epoch int64) bool {
	if f.Epoch != epoch {
		return false
	}
	f.Epoch++
	return true
}

// Admitted reports whether the attempt has made its change.
func (f *Fence) Admitted(attempt store.ID) bool { return slices.Contains(f.Passed, attempt) }

// Revoke forgets an attempt that has made its change, and ends the epoch. It reports whether the change is to be undone now.
func (f *Fence) Revoke(attempt store.ID) bool {
	i := slices.Index(f.Passed, attempt)
	if i < 0 {
		return false
	}
	f.Passed = slices.Delete(f.Passed, i, i+1)
	f.Epoch++
	return true
}
