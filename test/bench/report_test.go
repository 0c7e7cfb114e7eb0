package bench_test

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// result is a measurement. Its rate is zero if requests were sent one at a time.
type result struct {
	rate                 float64
	median, p99, slowest time.Duration
}

func summarize(times []time.Duration) result {
	slices.Sort(times)
	return result{median: times[len(times)/2], p99: times[len(times)*99/100], slowest: times[len(times)-1]}
}

func median[T float64 | time.Duration](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func ms(d time.Duration) string {
	if d < 10*time.Millisecond {
		return fmt.Sprintf("%.2f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.0f ms", d.Seconds()*1000)
}

// String gives the median, and in brackets the 99th percentile and the slowest request.
func (r result) String() string {
	usual := ms(r.median)
	if r.rate > 0 {
		usual = fmt.Sprintf("%.0f/s", r.rate)
	}
	return fmt.Sprintf("%s (%s, %s)", usual, ms(r.p99), ms(r.slowest))
}

func row(measure, ours, theirs, ratio, target string, met bool) {
	verdict := "**missed**"
	if met {
		verdict = "met"
	}
	fmt.Printf("| %s | %s | %s | %s | %s: %s |\n", measure, ours, theirs, ratio, target, verdict)
}

func rateRow(measure, reference string, ours, theirs result, target float64) {
	ratio := ours.rate / theirs.rate
	row(measure, ours.String(), reference+": "+theirs.String(),
		fmt.Sprintf("%.2f", ratio), fmt.Sprint("at least ", target), ratio >= target)
}

func timeRow(measure, reference string, ours, theirs result, target float64) {
	ratio := ours.median.Seconds() / theirs.median.Seconds()
	row(measure, ours.String(), reference+": "+theirs.String(),
		fmt.Sprintf("%.2f", ratio), fmt.Sprint("at most ", target), ratio <= target)
}

// speedRow is timeRow for a target that says how many times as fast Marina is to be.
func speedRow(measure, reference string, ours, theirs result, target float64) {
	ratio := theirs.median.Seconds() / ours.median.Seconds()
	row(measure, ours.String(), reference+": "+theirs.String(),
		fmt.Sprintf("%.0f times as fast", ratio), fmt.Sprint("at least ", target), ratio >= target)
}

// middle returns the result with the median rate.
func middle(results []result) result {
	slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.rate, b.rate) })
	return results[len(results)/2]
}
