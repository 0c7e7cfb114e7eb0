package api

import "github.com/marina-freight/marina/pkg/store"

// In an input, nil leaves a field as it is and a zero value clears it. A
// profile leaves nil whatever it does not know, so it loses nothing that
// another profile stored.

// BoatInput is a new boat or a change to one.
type BoatInput struct {
	Name, Type *string
	Length     *int64
	Public     *bool
	Owner      *string
	Loads      *[]store.ID
	// Extras replaces the extra attributes. Amendments changes those that exist.
	Extras     *[]Extra
	Amendments []Extra
	// MergePatch changes, adds and removes them as RFC 7396 says.
	MergePatch *[]Extra
}

// LoadInput is a new load or a change to one.
type LoadInput struct {
	Item, CreationDate, Origin, DeliveryDate *string
	Volume, Weight                           *int64
	Carrier                                  *store.ID
	// These go with Volume and Weight, from a profile that knows decimals. They are zero for a whole number.
	ExactVolume, ExactWeight *Amount
	Reference, Destination   *string
	// Others has the texts, dates and counts that have no member above, by their names.
	Others *map[string]string
	// Details replaces them all. DetailChanges is merged into them, and an empty text there removes one.
	Details, DetailChanges *Details
}

// ReceiptInput is a change to what is said of a delivery.
type ReceiptInput struct {
	ReceivedBy, Note *string
	Damaged          *bool
}

// CapacityInput is a boat's new limit.
type CapacityInput struct{ Weight, Volume *Amount }

// LoadsInput names many loads to board, unload, change or delete.
type LoadsInput struct {
	Loads   *[]store.ID
	Deliver *bool
	// From is the boat that they are to leave for this one.
	From *store.ID
	Set  *LoadInput
}

// SongInput is a new song or a change to one.
type SongInput struct {
	Name, Artist, Album *string
	Length              *int64
}

// PlaylistInput is a new playlist or a change to one.
type PlaylistInput struct {
	Name, Description *string
	Shuffle           *bool
}

// Set copies one field of an input, if it was given.
func Set[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}
