package conformance

import (
	"regexp"
	"strings"

	"github.com/marina-freight/marina/test/rig"
)

// world is the fixtures of one case. Each is made when its {word} is first used.
type world struct {
	suite
	me    rig.Client
	words map[string]string
}

func newWorld(anyone rig.Client, s suite) *world {
	sub := rig.Name()
	words := map[string]string{"{me}": sub, "{name}": rig.Name(), "{boatName}": rig.Name(), "{takenName}": rig.Name()}
	return &world{s, anyone.As(sub), words}
}

var word = regexp.MustCompile(`\{[a-zA-Z]+\}`)

func (w *world) fill(text string) string {
	return word.ReplaceAllStringFunc(text, func(word string) string {
		if _, made := w.words[word]; !made {
			w.words[word] = w.make(word)
		}
		return w.words[word]
	})
}

const (
	songBody     = `{"name":"Shanty","artist":"Crew","album":"Live","length":219}`
	playlistBody = `{"name":"Watch","shuffle":"true","description":"For the night"}`
)

func (w *world) make(word string) string {
	switch word {
	case "{boat}":
		return w.newBoat("{boatName}")
	case "{secondBoat}":
		return w.newBoat("{takenName}")
	case "{strayBoat}": // has no owner
		boat := w.newBoat(rig.Name())
		w.do("DELETE", "/owners/me/boats/"+boat)
		return boat
	case "{load}":
		return w.create("/loads", w.load)
	case "{aboard}": // a load on {boat}
		load := w.create("/loads", w.load)
		w.do(w.assign, "/boats/{boat}/loads/"+load)
		return load
	case "{song}":
		return w.create("/songs", songBody)
	case "{playlist}":
		return w.create("/playlists", playlistBody)
	case "{listed}": // a song on {playlist}
		song := w.create("/songs", songBody)
		w.do("PUT", "/playlists/{playlist}/songs/"+song)
		return song
	case "{owner}":
		return w.me.Get("/owners/me").Want(200).ID()
	case "{heir}": // the sub of another registered owner
		sub := rig.Name()
		w.me.As(sub).Get("/loads").Want(200)
		return sub
	}
	return strings.Join(rig.Many(6, map[string]func() string{
		"{sixBoats}":     func() string { return w.newBoat(rig.Name()) },
		"{sixLoads}":     func() string { return w.make("{load}") },
		"{sixSongs}":     func() string { return w.make("{song}") },
		"{sixPlaylists}": func() string { return w.make("{playlist}") },
		"{sixUsers}":     func() string { return w.make("{heir}") },
	}[word]), ",")
}

func (w *world) newBoat(name string) string {
	return w.create("/boats", strings.ReplaceAll(w.boat, "{name}", name))
}

func (w *world) create(path, body string) string { return w.me.Post(path, w.fill(body)).Want(201).ID() }

func (w *world) do(method, path string) { w.me.Do(method, w.fill(path), "").Want(204) }

// like returns a JSON text with pairs of old and new texts replaced.
func like(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// anyOne makes the pattern of one resource into that of an item in a list.
func anyOne(pattern string, pairs ...string) string {
	self := regexp.MustCompile(`"\$base/\w+/\$id"`).FindString(pattern)
	pairs = append(pairs, self, `"<string>"`, `"$id"`, `"<string>"`, `"{boatName}"`, `"<string>"`)
	return `["<each>",` + like(pattern, pairs...) + `]`
}
