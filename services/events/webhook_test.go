package events

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/pkg/api"
)

func want(t *testing.T, what string, got any, expected string) {
	t.Helper()
	if fmt.Sprint(got) != expected {
		t.Errorf("%s:\n got %v\nwant %s", what, got, expected)
	}
}

func TestAFailingWebhookBacksOffForThreeDaysAndThenPausesWhereItIs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, began := &webhook{Sent: start, Known: 5}, time.Now()
		var waits []time.Duration
		for w.fail(refusal{}); !w.Paused; w.fail(refusal{}) {
			want(t, "due before its time", w.due(1), "false")
			waits = append(waits, time.Until(w.Retry.Next))
			time.Sleep(time.Until(w.Retry.Next))
			want(t, "due at its time", w.due(1), "true")
		}
		want(t, "the first waits, and the last", append(waits[:5], waits[len(waits)-1]), "[1s 1s 2s 4s 8s 1h0m0s]")
		want(t, "paused after", time.Since(began).Truncate(time.Hour), "72h0m0s")
		time.Sleep(2 * time.Hour)
		want(t, "due, behind and tagged", fmt.Sprint(w.due(1), w.view().Behind, w.Index().Tags), "false 5 [behind]")
		w.apply(api.WebhookInput{Paused: new(false)})
		want(t, "once it is resumed", fmt.Sprint(w.due(1), w.Sent), "true {1 0}")
	})
}

func TestAFormerSecretSignsForADay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := &webhook{Secret: "first"}
		w.apply(api.WebhookInput{RotateSecret: new(true)})
		want(t, "secrets", w.secrets(), fmt.Sprint([]string{w.Secret, "first"}))
		w.apply(api.WebhookInput{RotateSecret: new(true)})
		want(t, "after another rotation", w.secrets()[1], "first")
		time.Sleep(25 * time.Hour)
		want(t, "secrets a day later", w.secrets(), fmt.Sprint([]string{w.Secret}))
	})
}

func TestALeaseKeepsOthersOutUntilItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := &webhook{Sent: start, Known: 1, Lease: lease{Holder: 1, Until: time.Now().Add(leaseLasts)}}
		want(t, "its holder and another", fmt.Sprint(w.due(1), w.due(2)), "true false")
		time.Sleep(leaseLasts)
		want(t, "another, afterwards", w.due(2), "true")
		w.Lease.Until = time.Now().AddDate(1, 0, 0)
		want(t, "another, if the holder's clock is wrong", w.due(2), "true")
	})
}
