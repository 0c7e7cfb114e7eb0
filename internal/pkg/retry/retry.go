// Package retry tries an operation again after a pause.
package retry

import (
	"context"
	"crypto/rand"
	"math/big"
	"time"

	"github.com/cenkalti/backoff/v7"
)

// Do calls attempt until it succeeds, its error is backoff.Permanent, or ctx or an option ends it. It returns the last result.
func Do[T any](ctx context.Context, attempt func() (T, error), options ...backoff.RetryOption) (T, error) {
	result, err := backoff.Retry(ctx, attempt, options...)
	if ended, ok := err.(*backoff.RetryError); ok { //nolint:errorlint // Retry returns it unwrapped.
		err = ended.LastErr
	}
	return result, err
}

// Doubling makes each pause about twice the last, up to the longest.
func Doubling(first, longest time.Duration) backoff.RetryOption {
	return backoff.WithBackOff(&jittered{backoff.ExponentialBackOff{InitialInterval: first, Multiplier: 2, MaxInterval: longest}})
}

// jittered draws from crypto/rand, which a fault test can seed. The library's own jitter cannot be seeded.
type jittered struct{ backoff.ExponentialBackOff }

func (j *jittered) NextBackOff() time.Duration {
	pause := j.ExponentialBackOff.NextBackOff()
	jitter, _ := rand.Int(rand.Reader, big.NewInt(int64(pause))) // The reader never fails.
	return pause/2 + time.Duration(jitter.Int64())
}
