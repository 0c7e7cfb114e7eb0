// Package saga runs changes that span services, and finishes those that were
// left. The steps themselves belong to the services.
package saga

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cenkalti/backoff/v7"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/retry"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// PendingTag is the tag of a document that holds a Mark.
const PendingTag = "pending"

// patience is how long a saga is left alone by others that it obstructs. Like
// every time here it decides how soon something is done, never what: anyone
// may finish any saga at any moment.
const patience = 500 * time.Millisecond

// Mark records, in the document that a saga concerns, that the saga has begun.
type Mark struct {
	Saga  string    `json:"saga"`
	Since time.Time `json:"since"`
	Trace string    `json:"trace,omitempty"`
	// Actor is who began it. Whoever finishes the saga does so in their name.
	Actor string `json:"actor,omitempty"`
}

// Begin returns the mark of a saga that begins now.
func Begin(ctx context.Context, name string) *Mark {
	return &Mark{
		Saga: name, Since: time.Now().UTC().Truncate(time.Millisecond),
		Trace: telemetry.TraceParent(ctx), Actor: scope.From(ctx).Actor,
	}
}

// age counts a time in the future too, so a wrong clock cannot park a saga.
func (m *Mark) age() time.Duration { return time.Since(m.Since).Abs() }

// FinishIfStalled is for a request that the marked saga obstructs. It leaves a young saga to its own request.
func (m *Mark) FinishIfStalled(ctx context.Context, finish func(context.Context) error) error {
	if m.age() <= patience {
		return nil
	}
	return Resume(ctx, []*Mark{m}, finish)
}

// Yield is FinishIfStalled that returns fault.Busy in place of nil.
//
// Deprecated: Use FinishIfStalled.
func (m *Mark) Yield(ctx context.Context, finish func(context.Context) error) error {
	if err := m.FinishIfStalled(ctx, finish); err != nil {
		return err
	}
	return fault.Busy
}

// Resume finishes sagas that other requests began.
func Resume(ctx context.Context, marks []*Mark, finish func(context.Context) error) error {
	traces := lists.Map(marks, func(m *Mark) string { return m.Trace })
	ctx, span := telemetry.StartLinked(ctx, "recover "+marks[0].Saga, traces)
	err := finish(ctx)
	span.End(ctx, err)
	if err == nil {
		for _, m := range marks {
			telemetry.Saga(ctx, m.Saga, "recovered")
		}
	}
	return err
}

// Run is Retry for a saga, which it traces and counts under a name.
func Run(ctx context.Context, name string, attempt func(context.Context) error) error {
	ctx, span := telemetry.Start(ctx, "saga", name)
	telemetry.Saga(ctx, name, "started")
	err := Retry(ctx, attempt)
	span.End(ctx, err)
	switch {
	case err == nil:
		telemetry.Saga(ctx, name, "completed")
	case fault.Unknown(err):
		telemetry.Saga(ctx, name, "interrupted")
	default:
		telemetry.Saga(ctx, name, "refused")
	}
	return err
}

// Retry calls attempt again for as long as it fails with fault.Busy.
func Retry(ctx context.Context, attempt func(context.Context) error) error {
	_, err := retry.Do(ctx, func() (struct{}, error) {
		err := attempt(ctx)
		if !errors.Is(err, fault.Busy) {
			err = backoff.Permanent(err)
		}
		return struct{}{}, err
	}, retry.Doubling(2*time.Millisecond, 100*time.Millisecond))
	if errors.Is(err, fault.Busy) {
		return fmt.Errorf("other work stayed in the way: %w", cmp.Or(ctx.Err(), context.DeadlineExceeded))
	}
	return err
}

// Step traces one step of a saga.
func Step(ctx context.Context, name string, step func(context.Context) error) error {
	ctx, span := telemetry.Start(ctx, "step", name)
	err := step(ctx)
	span.End(ctx, err)
	return err
}

// Compensated counts a saga that was undone after it had stored something.
func Compensated(ctx context.Context, name string) { telemetry.Saga(ctx, name, "compensated") }
