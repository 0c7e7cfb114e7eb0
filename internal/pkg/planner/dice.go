package planner

import (
	"math/bits"
	"math/rand/v2"
)

// dice have a fixed seed.
type dice struct{ source rand.PCG }

// throw is 64 random bits, which serve for several choices.
type throw uint64

func (d *dice) throw() throw { return throw(d.source.Uint64()) }

// below uses up a part of the throw.
func (t *throw) below(n int) int {
	choice, rest := bits.Mul64(uint64(*t), uint64(n))
	*t = throw(rest)
	return int(choice)
}

const mostLuck = 16

// luck is above n about once in 2^n throws. Unlike math.Log, it is the same on every processor.
func (t throw) luck() float64 {
	whole := bits.LeadingZeros64(uint64(t) | 1<<(64-mostLuck))
	return float64(whole<<8|int(t>>32&0xff)) / 256
}
