package api

import (
	"fmt"
	"strconv"
	"strings"
)

// Amount is a weight or a volume in thousandths of its unit, so that sums are exact.
type Amount int64

// Unit is the Amount of one whole.
const Unit Amount = 1000

// RoundedUp returns the least whole number that is not below the amount.
func (a Amount) RoundedUp() int64 { return int64((a + Unit - 1) / Unit) }

// Split returns the amount as a load keeps it: rounded up, and also exactly if it has decimals.
func (a Amount) Split() (whole int64, exact Amount) {
	if a%Unit == 0 {
		return a.RoundedUp(), 0
	}
	return a.RoundedUp(), a
}

// String gives the amount in its unit, as in "12.5".
func (a Amount) String() string {
	if a%Unit == 0 {
		return strconv.FormatInt(int64(a/Unit), 10)
	}
	return strings.TrimRight(fmt.Sprintf("%d.%03d", a/Unit, a%Unit), "0")
}

// JSON returns the amount as a number in its unit, or nil for none.
func (a Amount) JSON() []byte {
	if a == 0 {
		return nil
	}
	return []byte(a.String())
}

// Size is the room that loads take, or the most that they may. Zero is none, or no limit.
type Size struct {
	Weight Amount `json:"weight_thousandths,omitzero"`
	Volume Amount `json:"volume_thousandths,omitzero"`
}

// Plus returns the sum of two sizes.
func (s Size) Plus(other Size) Size { return Size{s.Weight + other.Weight, s.Volume + other.Volume} }

// Beyond returns how much more than another this size is, in each way that it is more.
func (s Size) Beyond(other Size) Size {
	return Size{max(s.Weight-other.Weight, 0), max(s.Volume-other.Volume, 0)}
}

// Capacity is a boat's limit, and the room that its loads take.
type Capacity struct{ Limit, Used Size }

// Units are those of a tenant's amounts. One that is empty leaves that amount a bare whole number.
type Units struct{ Weight, Volume string }

// exactOr returns an exact amount, unless it is absent or another tool has changed the whole number since.
func exactOr(exact Amount, whole int64) Amount {
	if exact != 0 && exact.RoundedUp() == whole {
		return exact
	}
	return Amount(whole) * Unit
}
