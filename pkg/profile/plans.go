package profile

import (
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary for plans.

const (
	planNote      = "A plan knows nothing of stowage, stability or which goods must be kept apart."
	longestFilter = 8000
	// mostLeft is about what a body can hold.
	mostLeft = 3000
)

var (
	setPlanBoats  = field(func(in *api.PlanInput) **[]store.ID { return &in.Boats })
	setPlanFilter = setter(func(in *api.PlanInput, filter string) { in.Filter = filter })
	setPlanLeave  = setter(func(in *api.PlanInput, leave []store.ID) { in.Leave = leave })

	plannedBoatView = slices.Concat(
		view[api.PlannedBoat]{showID("boat", func(b api.PlannedBoat) store.ID { return b.Boat })},
		showLot(func(b api.PlannedBoat) api.Lot { return b.Lot }),
		view[api.PlannedBoat]{showIDs("late", func(b api.PlannedBoat) []store.ID { return b.Late })})

	leftLoadView = view[api.LeftLoad]{
		showID("load", func(l api.LeftLoad) store.ID { return l.Load }),
		showOneOf("reason", []string{"no_room", "no_voyage"}, func(l api.LeftLoad) string {
			if l.HasVoyage {
				return "no_room"
			}
			return "no_voyage"
		}),
	}
)

func unifiedPlans(units api.Units) Resource[api.PlanInput, api.Plan] {
	return Resource[api.PlanInput, api.Plan]{
		form: form[api.PlanInput]{closed: true, mayBeEmpty: true, attributes: []attribute[api.PlanInput]{
			setPlanBoats("boats", idsGiven(api.MaxPlannedBoats)).keptIfAbsent(),
			setPlanFilter("filter", text(longestFilter, anyCharacter)).optional(),
			setPlanLeave("leave", idList(mostLeft)).optional(),
		}},
		view: append(view[api.Plan]{
			showEach("boats", func(p api.Plan) []api.PlannedBoat { return p.Boats }, showObject("", plannedBoatView...)),
			showEach("left", func(p api.Plan) []api.LeftLoad { return p.Left }, showObject("", leftLoadView...)),
			showText("note", func(api.Plan) string { return planNote }),
		}, showUnits[api.Plan](units)...),
	}
}
