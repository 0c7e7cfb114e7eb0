package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// Values is attributes by name, each as its JSON.
type Values map[string]json.RawMessage

// Event is an event as clients see it.
type Event struct {
	ID, Type string
	Data     struct {
		Load, Boat json.Number
		Actor      string
		Old, New   Values
	}
}

// Reader follows the feed from its start.
type Reader struct {
	Client
	Events []Event
	next   string
}

// NewReader signs in as a viewer, with the development provider.
func NewReader(anyone Client) *Reader {
	return &Reader{Client: anyone.AsRole("reader", "viewer"), next: "/events?limit=1000"}
}

// Read reads all that is there now, or returns the answer that was no page.
func (r *Reader) Read() error {
	for {
		answer := r.Get(r.next)
		if answer.Status != 200 {
			return errors.New(answer.String())
		}
		var page struct {
			Events []Event
			Next   string
		}
		Check(json.Unmarshal(answer.Body, &page))
		r.Events, r.next = append(r.Events, page.Events...), page.Next
		if len(page.Events) == 0 {
			return nil
		}
	}
}

// Await reads until it has n events, and returns them.
func (r *Reader) Await(n int) []Event {
	r.T.Helper()
	Eventually(r.T, time.Minute, func() error {
		if err := r.Read(); err != nil || len(r.Events) < n {
			return errors.Join(err, fmt.Errorf("the feed has %d events, want %d", len(r.Events), n))
		}
		return nil
	})
	return r.Events
}

// Poll reads through any failure. The function that it returns waits until the events rebuild what the
// API shows, and checks that a reader who begins only then gets the same. It returns how many they are.
func (r *Reader) Poll() (verify func() int) {
	var polling sync.WaitGroup
	stopped := make(chan struct{})
	stop := sync.OnceFunc(func() { close(stopped); polling.Wait() })
	r.T.Cleanup(stop)
	r.Unchecked = true
	polling.Go(func() {
		for {
			_ = r.Read() // It is tried again.
			select {
			case <-stopped:
				return
			case <-time.After(20 * time.Millisecond):
			}
		}
	})
	return func() int {
		r.T.Helper()
		stop()
		Eventually(r.T, 2*time.Minute, func() error { return errors.Join(r.Read(), r.rebuilds()) })
		later := NewReader(r.Client)
		later.Await(len(r.Events))
		Check(r.Read())
		sameID := func(a, b Event) bool { return a.ID == b.ID }
		Equal(r.T, "a later reader gets the same events", slices.EqualFunc(r.Events, later.Events, sameID), true)
		return len(r.Events)
	}
}

func (r *Reader) rebuilds() error {
	dock, err := Replay(r.Events)
	if err != nil {
		r.T.Fatal(err)
	}
	var shown, rebuilt []string
	for _, list := range []string{"boats", "loads"} {
		for path := "/" + list + "?limit=100"; path != ""; {
			page := r.Get(path)
			if page.Status != 200 {
				return errors.New(page.String())
			}
			var items struct {
				Boats, Loads []struct {
					ID, Volume json.Number
					Carrier    struct{ ID json.Number }
				}
			}
			Check(json.Unmarshal(page.Body, &items))
			for _, item := range slices.Concat(items.Boats, items.Loads) {
				shown = append(shown, fmt.Sprint(item.ID, "/", item.Volume, "/", item.Carrier.ID))
			}
			path = page.Text("next")
		}
	}
	for _, records := range []map[json.Number]*Record{dock.Boats, dock.Loads} {
		for id, record := range records {
			rebuilt = append(rebuilt, fmt.Sprint(id, "/", string(record.Values["volume"]), "/", record.Carrier))
		}
	}
	slices.Sort(shown)
	slices.Sort(rebuilt)
	if !slices.Equal(shown, rebuilt) {
		return fmt.Errorf("the API shows %.999s, and the feed rebuilds %.999s", fmt.Sprint(shown), fmt.Sprint(rebuilt))
	}
	return nil
}

// Dock is what a feed rebuilds.
type Dock struct{ Boats, Loads map[json.Number]*Record }

// Record is a boat or a load.
type Record struct {
	Values    Values
	Carrier   json.Number
	Delivered bool
}

// Replay returns an error at the first event that cannot follow those before it.
func Replay(events []Event) (Dock, error) {
	dock := Dock{Boats: map[json.Number]*Record{}, Loads: map[json.Number]*Record{}}
	created := map[json.Number]bool{}
	for i, e := range events {
		if !dock.apply(e, created) {
			return dock, fmt.Errorf("event %d of %d is missing its cause, doubled or out of order: %s", i+1, len(events), e)
		}
	}
	return dock, nil
}

func (d Dock) apply(e Event, created map[json.Number]bool) (possible bool) {
	kind, change, _ := strings.Cut(e.Type, ".")
	records, id := d.Loads, e.Data.Load
	if kind != "load" {
		records, id = d.Boats, e.Data.Boat
	}
	r := records[id]
	if change == "created" {
		possible = !created[id]
		records[id], created[id] = &Record{Values: maps.Clone(e.Data.New)}, true
		return possible
	}
	if r == nil {
		return false
	}
	leaves := r.Carrier == e.Data.Boat
	switch change {
	case "updated", "planned", "ended":
		return r.update(e.Data.Old, e.Data.New)
	case "arrived":
		possible = r.Values["voyage"] != nil && string(r.Values["voyage"]) != string(e.Data.New["voyage"])
		r.Values["voyage"] = e.Data.New["voyage"]
	case "boarded":
		possible = r.Carrier == "" && !r.Delivered && d.Boats[e.Data.Boat] != nil
		r.Carrier = e.Data.Boat
	case "unloaded":
		possible = leaves && r.Carrier != ""
		r.Carrier = ""
	case "delivered":
		possible = leaves && !r.Delivered
		r.Carrier, r.Delivered = "", true
		maps.Copy(r.Values, e.Data.New)
	case "reopened":
		possible = r.Delivered
		r.Delivered = false
		delete(r.Values, "delivery")
	case "deleted":
		carries := func(load *Record) bool { return load.Carrier == id }
		possible = leaves
		if kind == "boat" {
			possible = !slices.ContainsFunc(slices.Collect(maps.Values(d.Loads)), carries)
		}
		delete(records, id)
	}
	return possible
}

func (r *Record) update(before, after Values) (possible bool) {
	possible = len(after) > 0 && len(before) == len(after)
	for name, value := range after {
		had := string(r.Values[name])
		if had == "" {
			had = "null"
		}
		possible = possible && had == string(before[name]) && had != string(value)
		r.Values[name] = value
	}
	return possible
}

func (e Event) String() string {
	return fmt.Sprintf("%s load=%s boat=%s by %q %s %s", e.Type, e.Data.Load, e.Data.Boat, e.Data.Actor, e.Data.Old, e.Data.New)
}
