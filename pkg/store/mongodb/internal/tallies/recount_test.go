package tallies

import (
	"math/rand/v2"
	"testing"
)

// A count sees any part of the writes that are made while it runs.
func TestARecountNeverMakesATallyWorse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		size, wrongBy := 1000+random.Int64N(1000), random.Int64N(3)*(random.Int64N(41)-20)
		added, removed := random.Int64N(2)*random.Int64N(10), random.Int64N(2)*random.Int64N(10)
		before := tally{Base: size + wrongBy - 4, Added: 7, Removed: 3}
		after := tally{Base: before.Base, Added: 7 + added, Removed: 3 + removed}
		counted := size + random.Int64N(added+1) - random.Int64N(removed+1)

		correction, verified := compareWithCount(before, after, counted)
		left := wrongBy + correction
		if left*left > wrongBy*wrongBy || left*left > (added+removed)*(added+removed) || (verified && wrongBy != 0) {
			t.Fatalf("a tally wrong by %d, with %d added and %d removed, was corrected by %d; verified: %t",
				wrongBy, added, removed, correction, verified)
		}
		if wrongBy == 0 && added+removed == 0 && !verified {
			t.Fatal("a right tally at rest was not verified")
		}
	}
}
