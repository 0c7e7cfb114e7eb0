package faults_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// document has what the checks need of any stored document. They read the
// store themselves, so that they share no mistake with the services.
type document struct {
	Name, Item, Sub string
	Length, Weight  int
	Owner           struct {
		ID  store.ID
		Sub string
	}
	Carrier      store.ID
	Loads, Songs []store.ID
	Delivered    bool
	Limit        size
	Sizes        []size
	Batch        store.ID
	Digest       string
	ReplacedBy   store.ID `json:"replaced_by"`
	Voyage       voyage

	Outbox                                     []any
	Intents, Additions                         []any
	Launching, Scrapping, Leaving, Withdrawing any
	Replacement, Undoing                       any
}

type voyage struct {
	Calls []struct {
		Port      string
		ArrivedAt string `json:"arrived_at"`
	}
}

func (v voyage) String() (ports string) {
	for _, call := range v.Calls {
		ports += fmt.Sprint(" ", call.Port, " ", call.ArrivedAt != "")
	}
	return ports
}

type size struct {
	Thousandths int `json:"weight_thousandths"`
}

func (d document) label() string { return d.Name + d.Item + d.Sub }

// counted is the weight that a boat counts against its limit.
func (d document) counted() (thousandths int) {
	for _, s := range d.Sizes {
		thousandths += s.Thousandths
	}
	return thousandths
}

// state is every document, by collection and id.
type state map[string]map[store.ID]document

func (w *world) state() state {
	db := w.db.(*memory)
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.state("boats", "loads", "owners", "playlists", "songs", "manifests")
}

// state needs the lock.
func (m *memory) state(collections ...string) state {
	s := state{}
	for _, name := range collections {
		s[name] = map[store.ID]document{}
		for _, r := range m.records[shelf{m, name, "default"}] {
			if slices.Contains(r.Tags, store.All) {
				var d document
				rig.Check(json.Unmarshal(r.Body, &d))
				s[name][r.ID] = d
			}
		}
	}
	return s
}

// overloaded lists the boats whose loads weigh more than they may. That must not be so even for a moment.
func (s state) overloaded() (problems []string) {
	aboard := map[store.ID]int{}
	for _, load := range s["loads"] {
		aboard[load.Carrier] += load.Weight * 1000
	}
	for id, boat := range s["boats"] {
		if limit := boat.Limit.Thousandths; limit > 0 && aboard[id] > limit {
			problems = append(problems, fmt.Sprintf("the boat %s carries %d of %d", boat.Name, aboard[id]/1000, limit/1000))
		}
	}
	return problems
}

// String shows what clients can see, by names, so that two runs can be compared.
// An owner who has nothing is left out, as any request may register one.
func (s state) String() string {
	names := func(kind string, ids ...store.ID) (labels []string) {
		for _, id := range ids {
			labels = append(labels, s[kind][id].label())
		}
		return slices.Sorted(slices.Values(labels))
	}
	var lines []string
	for _, kind := range []string{"boats", "loads", "playlists", "songs"} {
		for d := range maps.Values(s[kind]) {
			lines = append(lines, fmt.Sprint(d.label(), d.Length+d.Weight, d.Delivered, d.Limit, d.counted(), d.Voyage,
				names("owners", d.Owner.ID),
				names("boats", d.Carrier), names("loads", d.Loads...), names("songs", d.Songs...)))
		}
	}
	for d := range maps.Values(s["manifests"]) {
		loads := slices.DeleteFunc(slices.Collect(maps.Keys(s["loads"])),
			func(id store.ID) bool { return s["loads"][id].Batch != d.Batch })
		lines = append(lines, fmt.Sprint(d.Digest, " ", s["manifests"][d.ReplacedBy].Digest, names("loads", loads...)))
	}
	return strings.Join(slices.Sorted(slices.Values(lines)), "\n")
}

// broken lists the invariants that do not hold.
func (s state) broken() (problems []string) {
	exists := func(kind string, id store.ID) bool { _, ok := s[kind][id]; return ok }
	for kind, documents := range s {
		for id, d := range documents {
			fail := func(wrong bool, problem string) {
				if wrong {
					problems = append(problems, fmt.Sprintf("%s %s %s", kind, d.label(), problem))
				}
			}
			marked := d.Launching != nil || d.Scrapping != nil || d.Leaving != nil || d.Withdrawing != nil
			fail(d.Replacement != nil || d.Undoing != nil, "is being replaced or undone")
			fail(marked || len(d.Intents)+len(d.Additions) > 0, "is pending")
			fail(len(d.Outbox) > 0, "has events that are not in the log")
			fail(d.Owner.ID != 0 && !exists("owners", d.Owner.ID), "has an owner who does not exist")
			fail(d.Carrier != 0 && !slices.Contains(s["boats"][d.Carrier].Loads, id), "names a boat that does not list it")
			fail(slices.ContainsFunc(d.Loads, func(load store.ID) bool { return s["loads"][load].Carrier != id }),
				"lists a load that does not name it")
			fail(d.Delivered && d.Carrier != 0, "is delivered and aboard")
			fail(!slices.EqualFunc(d.Loads, d.Sizes, func(load store.ID, counted size) bool {
				return s["loads"][load].Weight*1000 == counted.Thousandths
			}), "counts a load with another weight than that has")
			fail(slices.ContainsFunc(d.Songs, func(song store.ID) bool { return !exists("songs", song) }),
				"has a song that does not exist")
		}
	}
	return problems
}

// settle waits as long as is promised, with no request, and checks the invariants.
func (w *world) settle() state {
	w.Helper()
	time.Sleep(promised)
	s := w.state()
	if problems := s.broken(); problems != nil {
		w.Fatalf("%s\n%s", strings.Join(problems, "\n"), s)
	}
	w.checkFeed(s)
	return s
}
