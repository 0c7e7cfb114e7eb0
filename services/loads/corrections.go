package loads

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// plan names one run of corrections.
type plan struct {
	ID store.ID `json:"id"`
	// Batch takes the loads that are created or taken over, and Leftovers those that cannot be removed.
	Batch     store.ID `json:"batch,omitzero"`
	Leftovers store.ID `json:"leftovers,omitzero"`
}

// correction is what an import does to a load that exists. It is made once, whoever tries and however late.
type correction struct {
	Load store.ID `json:"load"`
	// After is the plan that had last corrected the load when it was read.
	After store.ID `json:"after,omitzero"`
	// Fields names those that are to be as in Cargo.
	Fields    []string  `json:"fields,omitempty"`
	Cargo     api.Cargo `json:"cargo,omitzero"`
	TakesOver bool      `json:"takes_over,omitzero"`
	Removes   bool      `json:"removes,omitzero"`
}

func removalOf(l *load) correction { return correction{Load: l.ID, After: l.Corrected, Removes: true} }

func (c correction) apply(p plan, l *load) {
	if l.Corrected != c.After {
		return
	}
	l.Corrected = p.ID
	switch {
	case c.Removes && l.isWaiting():
		l.markDeleted()
	case c.Removes:
		l.Batch = p.Leftovers
	case c.TakesOver:
		l.Batch = p.Batch
	}
	if c.Fields == nil {
		return
	}
	c.copyFields(&l.Cargo)
	l.AsImported = ""
	if identityOf(l.Cargo) != identityOf(c.Cargo) {
		l.AsImported = identityOf(c.Cargo) // The file lacks a column.
	}
	if l.checkComplete() != nil {
		l.CreationDate = c.Cargo.CreationDate // A row with no date and no origin has today's.
	}
}

func (c correction) setsSize() bool {
	isAmount := func(f loadfield.Field) bool { return f.Kind == loadfield.Amount && slices.Contains(c.Fields, f.Name) }
	return slices.ContainsFunc(loadfield.All[:], isAmount)
}

func (c correction) copyFields(to *api.Cargo) {
	for _, name := range c.Fields {
		if detail, isDetail := strings.CutPrefix(name, loadfield.DetailPrefix); isDetail {
			to.Details = to.Details.With(c.storedName(*to, detail), c.Cargo.Details.Get(detail))
		} else if f := loadfield.Named(name); f != nil {
			f.Copy(c.Cargo, to)
		}
	}
}

// storedName returns a load's own spelling of a detail, unless the file has a column that is spelt so too.
func (c correction) storedName(stored api.Cargo, detail string) string {
	name := stored.Details.Respell(detail)
	if c.Cargo.Details.Get(name) != "" || slices.Contains(c.Fields, loadfield.DetailPrefix+name) {
		return detail
	}
	return name
}

// outcome is where corrections did not do as planned.
type outcome struct {
	kept    []store.ID
	refused []api.RefusedLoad
}

func (o *outcome) add(more outcome) {
	o.kept = append(o.kept, more.kept...)
	o.refused = append(o.refused, more.refused...)
}

// correct makes corrections with one write, but for those that a boat must know of. They follow in their order.
func (s *server) correct(ctx context.Context, p plan, corrections []correction) (o outcome, err error) {
	byLoad := lists.ByKey(corrections, func(c correction) store.ID { return c.Load })
	loads, err := s.loads.UpdateMany(ctx, slices.Collect(maps.Keys(byLoad)), func(l *load) {
		before := *l
		byLoad[l.ID].apply(p, l)
		if l.Size() != before.Size() && l.Carrier != ashore {
			*l = before
			return
		}
		s.record(ctx, &before, l)
		l.endEpochIfChanged(&before)
	})
	if err != nil {
		return o, err
	}
	now := lists.ByKey(loads, func(l *load) store.ID { return l.ID })
	for _, c := range corrections {
		var refusal error
		switch l := now[c.Load]; {
		case l == nil || l.Epitaph != "":
		case c.Removes:
			o.kept = append(o.kept, c.Load)
		case l.Corrected == c.After, l.Corrected == p.ID && l.Carrier != ashore && c.setsSize():
			// In the second case this only tells the boat, which whoever resized the load may not have done.
			refusal = s.correctAboard(ctx, p, c)
		case l.Corrected != p.ID && c.Fields != nil:
			refusal = fault.Changed
		}
		if fault.Unknown(refusal) {
			return o, refusal
		}
		if refusal != nil {
			o.refused = append(o.refused, api.RefusedLoad{Load: c.Load, Reason: fault.From(refusal)})
		}
	}
	return o, nil
}

// correctAboard takes the load over even if its boat refuses. Whether the actor may change it was asked before.
func (s *server) correctAboard(ctx context.Context, p plan, c correction) error {
	resize := change{id: c.Load, actor: api.Actor{Unrestricted: true}, precondition: always, setsSize: true}
	resize.apply = func(l *load) error {
		c.apply(p, l)
		return nil
	}
	_, refusal := s.edit(ctx, resize)
	if refusal == nil || fault.Unknown(refusal) {
		return refusal
	}
	c.Fields = nil
	if _, err := s.loads.UpdateMany(ctx, []store.ID{c.Load}, func(l *load) { c.apply(p, l) }); err != nil {
		return err
	}
	return refusal
}
