package lists

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestEachFunctionKeepsTheOrder(t *testing.T) {
	words := []string{"b", "aa", "b", "c"}
	length := func(word string) int { return len(word) }
	for got, want := range map[string]string{
		fmt.Sprint(Map(words, strings.ToUpper)):                                      "[B AA B C]",
		fmt.Sprint(FlatMap(words, func(word string) []rune { return []rune(word) })): "[98 97 97 98 99]",
		fmt.Sprint(Where(words, func(word string) bool { return word != "aa" })):     "[b b c]",
		fmt.Sprint(Distinct(words)):                                                  "[b aa c]",
		fmt.Sprint(ByKey(words, length)):                                             "map[1:c 2:aa]",
		fmt.Sprint(GroupBy(words, length)):                                           "map[1:[b b c] 2:[aa]]",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFlattenEndsAtAnError(t *testing.T) {
	batches := func(yield func([]int, error) bool) {
		_ = yield([]int{1, 2}, nil) && yield(nil, nil) && yield([]int{3}, errors.New("down")) && yield([]int{4}, nil)
	}
	got := ""
	for n, err := range Flatten(batches) {
		got += fmt.Sprint(n, err, ";")
	}
	if want := "1 <nil>;2 <nil>;0 down;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
