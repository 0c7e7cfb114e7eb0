// Package lists has what package slices lacks.
package lists

import "iter"

// Map returns what convert makes of each item. The result is never nil.
func Map[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// FlatMap joins the parts of each item.
func FlatMap[T, U any](items []T, partsOf func(T) []U) (all []U) {
	for _, item := range items {
		all = append(all, partsOf(item)...)
	}
	return all
}

// Where returns a new list of the items that pass a test.
func Where[T any](items []T, test func(T) bool) (passed []T) {
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// ByKey returns the last item of each key.
func ByKey[T any, K comparable](items []T, keyOf func(T) K) map[K]T {
	found := make(map[K]T, len(items))
	for _, item := range items {
		found[keyOf(item)] = item
	}
	return found
}

// GroupBy returns the items of each key, in their order.
func GroupBy[T any, K comparable](items []T, keyOf func(T) K) map[K][]T {
	groups := map[K][]T{}
	for _, item := range items {
		key := keyOf(item)
		groups[key] = append(groups[key], item)
	}
	return groups
}

// Distinct returns the items in their order, each once.
func Distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	return Where(items, func(item T) bool {
		isFirst := !seen[item]
		seen[item] = true
		return isFirst
	})
}

// Flatten yields the items of some batches, and ends with an error if they do.
func Flatten[T any](batches iter.Seq2[[]T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for items, err := range batches {
			if err != nil {
				yield(*new(T), err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
		}
	}
}
