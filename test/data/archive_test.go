package data_test

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/marina-freight/marina/test/rig"
)

func exported(t *testing.T, storage rig.Storage) string {
	t.Helper()
	path := rig.File(t, "")
	rig.WantRun(t, storage, "export "+path, 0)
	return string(rig.Must(os.ReadFile(path)))
}

func TestATenantMovesBetweenStoresWithItsSagas(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, source rig.Storage) {
		target := rig.SQLite(t)
		if source.MongoDB == "" {
			target = rig.MongoDB(t)
		}
		restore(t, source, "format-1")
		first := exported(t, source)
		// As PowerShell's > would have saved it, and through a pipe.
		encoder := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
		saved := rig.Must(encoder.String(strings.ReplaceAll(first, "\n", "\r\n") + "\r\n"))
		cmd := rig.Marina(nil, append([]string{"import"}, rig.Flags(target)...)...)
		cmd.Stdin = strings.NewReader(saved)
		rig.Equal(t, "import", string(rig.Must(cmd.CombinedOutput())), "default: imported 10 records; 0 were there already\n")
		rig.Equal(t, "the second export", exported(t, target), strings.Replace(first, `"format":2`, `"format":3`, 1))
		rig.WantRun(t, target, "check --repair", 0, "finished or undid it", "3 mended")
		wantFormat1(t, target)
	})
}

// peak runs a command, and returns the most memory that it had, in MB. The
// kernel's own figure for a child would include this process's.
func peak(t *testing.T, storage rig.Storage, args ...string) (most int) {
	t.Helper()
	c := rig.Spawn(t, rig.Marina(nil, append(args, rig.Flags(storage)...)...))
	for now := c.PeakMemory(); now > 0; now = c.PeakMemory() {
		most = now
		time.Sleep(5 * time.Millisecond)
	}
	if c.Exit(t, 30*time.Minute) != 0 {
		t.Fatal(c.Output())
	}
	return most
}

func TestALargeRoundTrip(t *testing.T) {
	t.Parallel()
	loads := rig.Sized(4500, 100_000)
	records := []string{rig.BoatRecord(1, `,"loads":[1]`), rig.LoadRecord(1, `,"carrier":1`)}
	for id := 2; id <= loads; id++ {
		records = append(records, rig.LoadRecord(id, ""))
	}
	want := rig.Archive(records...)
	path, peaks := rig.File(t, want), []int{}
	for _, storage := range []rig.Storage{rig.SQLite(t), rig.MongoDB(t), rig.SQLite(t)} {
		peaks = append(peaks, peak(t, storage, "import", path))
		path = rig.File(t, "")
		peaks = append(peaks, peak(t, storage, "export", path))
		rig.Equal(t, "the export is what was imported", string(rig.Must(os.ReadFile(path))) == want, true)
	}
	t.Logf("%d loads into and out of SQLite, MongoDB and SQLite peaked at %v MB", loads, peaks)
	if most := slices.Max(peaks); most >= 100 || (most == 0 && runtime.GOOS == "linux") {
		t.Error("want less than 100")
	}
}

func TestAnInterruptedImportCanBeRunAgain(t *testing.T) {
	t.Parallel()
	var records []string
	for id := 1; id <= 20_000; id++ {
		records = append(records, rig.LoadRecord(id, ""))
	}
	storage, path := rig.SQLite(t), rig.File(t, rig.Archive(records...))
	anyone := rig.Start(t, rig.Dev(storage))
	first := rig.Spawn(t, rig.Marina(nil, append([]string{"import", path}, rig.Flags(storage)...)...))
	for until := time.Now().Add(time.Minute); anyone.Get("/loads").Text("total") == "0" && time.Now().Before(until); {
		time.Sleep(time.Millisecond)
	}
	first.Kill()
	there := rig.Must(strconv.Atoi(anyone.Get("/loads").Text("total")))
	t.Logf("killed after %d records", there)
	rig.WantRun(t, storage, "import "+path, 0,
		fmt.Sprintf("imported %d records; %d were there already", len(records)-there, there))
	rig.Equal(t, "the export is the file", exported(t, storage) == rig.Archive(records...), true)
}

func TestABadImportNamesTheLineAndWritesNothing(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(rig.BoatRecord(1, ""), rig.LoadRecord(1, ""))), 0)
	rig.Start(t, rig.Dev(storage)).Delete("/loads/1").Want(204)
	rig.AwaitLogged(t, storage, "")
	before, good := exported(t, storage), rig.Archive(rig.LoadRecord(2, ""), rig.LoadRecord(3, ""))
	after := func(bad string) string {
		return rig.Archive(rig.LoadRecord(2, ""), rig.BoatRecord(2, ""), bad, rig.LoadRecord(3, ""))
	}
	for text, want := range map[string]string{
		"":                                      "line 1: the file ends",
		good[strings.Index(good, "\n")+1:]:      "line 1: an export begins with",
		strings.Replace(good, ":3,", ":4,", 1):  "line 1: the data has a newer format",
		good[:strings.LastIndex(good, "{")]:     "line 4: the file ends with no",
		good[:len(good)-30]:                     "line 3: ",
		strings.Replace(good, ":2}", ":3}", 1):  "line 4: the export had 3 records, and the file has 2",
		good + good:                             "line 5: ",
		after(`ships 4 {}`):                     `line 4: "ships" is not a kind`,
		after(`loads 0 {}`):                     "line 4: id must be",
		after(`loads 4 null`):                   "line 4: data must be an object",
		after(`loads 4 {"item":"Rope"}`):        "line 4: a load needs",
		after(rig.LoadRecord(4, `,"colour":1`)): `unknown object member name "colour"`,
		after(rig.LoadRecord(4, `,"carrier":1,"delivered":true`)):                "line 4: a delivered load has no carrier",
		after(rig.BoatRecord(4, `,"limit":{"weight_thousandths":-1}`)):           "line 4: a size or the limit is out of range",
		after(rig.LoadRecord(2, "")):                                             "same id, name or sub as line 2",
		after(rig.LoadRecord(1, "")):                                             "line 4: it has been deleted from this store",
		after(rig.BoatRecord(1, `,"public":true`)):                               "line 4: this store has another version of it",
		after(rig.BoatRecord(4, `,"intents":[{"id":1}]`)):                        "line 4: an intent needs",
		after(rig.BoatRecord(4, `,"extras":[{"name":"x","json":"1,\"id\":2"}]`)): "line 4: the extra attribute",
		after(`boats 4 {"name":"BOAT 2","type":"t","length":1}`):                 "same id, name or sub as line 3",
		after(`boats 4 {"name":"BOAT 1","type":"t","length":1}`):                 `line 4: "boat 1" is taken in this store`,
	} {
		rig.WantRun(t, storage, "import "+rig.File(t, text), 1, want, "nothing was written")
	}
	rig.Equal(t, "the data", exported(t, storage), before)
}

func TestCheckFindsAndRepairsEachKindOfFault(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		storage = rig.WithTenants(t, storage, "tenants: [{id: a, hosts: [a]}, {id: b, hosts: [b]}]")
		anyone := rig.Start(t, rig.Dev(storage)).Host("a")
		left := anyone.As("left").Get("/owners/me").ID()
		anyone.As("left").Delete("/owners/me").Want(204)
		rig.WantRun(t, storage, "check", 1, "--tenant", "a, b")
		rig.WantRun(t, storage, "import --tenant a "+rig.File(t, rig.Archive(
			rig.BoatRecord(1, `,"owner":{"id":7,"sub":"me"},"loads":[1,2,9]`), rig.LoadRecord(1, `,"carrier":1`),
			rig.LoadRecord(2, ""), rig.LoadRecord(3, `,"carrier":1`), rig.LoadRecord(4, `,"carrier":9`),
			`playlists 1 {"name":"n","description":"d","owner":{"id":7,"sub":"me"},"songs":[9]}`,
		)), 0)
		rig.WantRun(t, storage, "check --tenant b", 0, "b: nothing is wrong or pending")
		rig.WantRun(t, storage, "check --tenant a", 1, "7 wrong or pending",
			`boats 1: its owner 7 ("me") does not exist`,
			"boats 1: it lists the load 2, which is not on it", "boats 1: it lists the load 9",
			"boats 1: it does not list the load 3, which names it",
			"loads 4: its carrier 9 does not exist", "playlists 1: its song 9 does not exist")
		rig.WantRun(t, storage, "check --tenant a --repair", 0, "7 mended", "put it ashore", "unlisted it", "registered that sub")
		rig.WantRun(t, storage, "check --tenant a", 0, "nothing is wrong")

		me := anyone.As("me")
		rig.Equal(t, "aboard", me.Get("/boats/1").Texts("loads", "id"), "[1 3]")
		rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Texts("loads", "id"), "[2 4]")
		rig.Equal(t, "the owner's boats", me.Get("/owners/me").Texts("boats", "id"), "[1]")
		me.Get("/playlists/1").WantText(`"songs":[]`)

		// The running services may get there first, so only the end is checked.
		orphan := rig.BoatRecord(2, `,"owner":{"id":`+left+`,"sub":"left"}`)
		rig.WantRun(t, storage, "import --tenant a "+rig.File(t, rig.Archive(orphan)), 0)
		rig.WantRun(t, storage, "check --tenant a --repair", 0)
		me.Get("/boats/2").Want(404)
	})
}

func TestCheckGoesOnPastAFullOutbox(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	rig.Start(t, rig.Dev(rig.WithTenants(t, storage, "tenants: [{id: other, hosts: ['*']}]"))).As("me").NewLoad()
	rig.AwaitLogged(t, storage, "--tenant other") // So this installation keeps a history.
	full := `,"outbox":[{"key":1,"type":"load.updated","time":1,"new":"` + strings.Repeat("x", 1<<20) + `"}]`
	rig.WantRun(t, storage, "import --tenant default "+rig.File(t, rig.Archive(
		rig.BoatRecord(1, `,"loads":[1,2]`), rig.LoadRecord(1, `,"carrier":1`+full), rig.LoadRecord(2, full))), 0)
	rig.WantRun(t, storage, "check --tenant default --repair", 0, "it lists the load 2, which is not on it; unlisted it")
	rig.WantRun(t, storage, "check --tenant default", 0, "nothing is wrong")
}

func TestCheckFindsAWrongSizeAndABoatThatIsTooFull(t *testing.T) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(
			rig.BoatRecord(1, `,"loads":[1],"sizes":[{"volume_thousandths":5000}]`), rig.LoadRecord(1, `,"carrier":1`),
			rig.BoatRecord(2, `,"loads":[2],"sizes":[{"volume_thousandths":1000}],"limit":{"volume_thousandths":500}`),
			rig.LoadRecord(2, `,"carrier":2`),
		)), 0)
		rig.WantRun(t, storage, "check", 1, "2 wrong", "boats 1: it counts the load 1 with another size",
			"boats 2: a volume of 1 is aboard, which is over a limit of 0.5")
		rig.WantRun(t, storage, "check --repair", 1, "counted it anew", "unload it, or raise its limit", "1 mended, and 1 not")
		dispatcher := rig.Start(t, rig.Dev(storage)).AsRole("me", "dispatcher")
		rig.Equal(t, "used", dispatcher.Get("/boats/1/capacity").Text("volume", "used"), 1)
		dispatcher.Post("/boats/2/unload", "").Want(204)
		rig.WantRun(t, storage, "check", 0)
	})
}
