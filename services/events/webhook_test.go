package events

import (
	"fmt"
	"net/http"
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
		waits := map[time.Duration]bool{}
		tries := 0
		for w.fail(refusal{}); !w.Paused; w.fail(refusal{}) {
			want(t, "due before its time", w.due(1), "false")
			wait, least := time.Until(w.Retry.Next), min(max(time.Since(began), time.Second), time.Hour)
			want(t, fmt.Sprint(wait, " is up to a quarter over ", least), wait >= least && wait < least*5/4, "true")
			waits[wait], tries = true, tries+1
			time.Sleep(wait)
			want(t, "due at its time", w.due(1), "true")
		}
		want(t, "the waits differ", len(waits) > tries-3, "true")
		want(t, "paused after three days", (time.Since(began) - giveUpAfter).Truncate(longestWait*5/4), "0s")
		time.Sleep(2 * time.Hour)
		want(t, "due, behind and tagged", fmt.Sprint(w.due(1), w.view(3).Behind, w.Index().Tags), "false 5 [behind]")
		w.apply(api.WebhookInput{Paused: new(false)})
		want(t, "once it is resumed", fmt.Sprint(w.due(1), w.Sent), "true {1 0}")
	})
}

func TestRetryAfterIsSecondsOrADate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // Its clock begins in 2000.
		for _, c := range [][3]string{
			{"120", "", "2m0s"}, {"Sat, 01 Jan 2000 00:02:00 GMT", "", "2m0s"}, {"Saturday, 01-Jan-00 00:02:00 GMT", "", "2m0s"},
			{"Sun, 06 Nov 1994 08:51:37 GMT", "Sun, 06 Nov 1994 08:49:37 GMT", "2m0s"}, {"99999999999", "", "1h0m0s"},
			{"Sun, 06 Nov 1994 08:51:37 GMT", "", "0s"}, {"soon", "", "0s"}, {"-5", "", "0s"},
		} {
			want(t, c[0], min(retryAfter(http.Header{"Retry-After": {c[0]}, "Date": {c[1]}}), longestWait), c[2])
		}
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
