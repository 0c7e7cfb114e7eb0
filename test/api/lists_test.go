package api_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestAParameterIsHonouredOrRefused(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	boat := me.NewBoat()
	for path, queries := range map[string]string{
		"/boats": "length=2 sort= sort=name include=loads q=%2B name=%FF page=2 " +
			"Type=Tug type=Tug% type=a&type=b limit=1&limit=1 length_gte=3 owner_id=1 public " +
			"perPage=9 per_page=9 page[size]=9 $top=1 _sort=name orderBy=name filter[type]=a type[]=a " +
			"LIMIT=1 type=a;b=c carrier=%zz",
		"/loads": "item=Rope content=Rope creation_date=1/1/2020 carrier_id=1 carrier=x search=a " +
			"status=lost status=waiting,aboard q=a%00 Reference=7 q=" + strings.Repeat("a", 401),
		"/boats/" + boat + "/loads": "carrier=none weight=1",
		"/owners":                   "email=a sub=me firstName=a",
		"/songs":                    "artist=a",
		"/playlists":                "shuffle=true",
	} {
		for query := range strings.FieldsSeq(queries) {
			name, _, _ := strings.Cut(query, "=")
			me.Get(path+"?"+query).WantCode(400, "invalid_parameter").WantText(`"` + name + `":`)
		}
	}
	me.Get("/boats?page=2").WantText("which takes limit, offset, cursor, type")
	const harmless = "_=1700000000 t=1 cb=2&v=3 nocache 1234 utm_content=a request_id=b & type=sloop& cursor="
	for query := range strings.FieldsSeq(harmless) {
		rig.Equal(t, "the total with "+query, me.Get("/boats?"+query).Want(200).Text("total"), 1)
	}

	documented := rig.Dev(rig.SQLite(t))
	documented.Profile = "freight"
	rig.Start(t, documented).Get("/loads?page=2&item=%").Want(200)
}

// largeBoats imports public boats with the ids 1 to n, and 5 KB each.
func largeBoats(t *testing.T, storage rig.Storage, n int) {
	var records []string
	extras := `"extras":[{"name":"log","json":"\"` + strings.Repeat("x", 5000) + `\""}]`
	for id := 1; id <= n; id++ {
		records = append(records, rig.BoatRecord(id, `,"public":true,`+extras), fmt.Sprintf(`owners %d {"sub":"%[1]d"}`, id))
	}
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(records...)), 0)
}

func numbers(from, to int) (texts []string) {
	for n := from; n <= to; n++ {
		texts = append(texts, fmt.Sprint(n))
	}
	return texts
}

func TestAListThatIsReadInPartsIsWhole(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		largeBoats(t, storage, 120)
		dev := rig.Dev(storage)
		anyone := rig.Start(t, dev)
		for _, c := range []struct{ limit, offset int }{{20, 0}, {21, 0}, {40, 80}, {41, 80}, {100, 3}, {100, 90}, {100, 120}} {
			page := anyone.Get(fmt.Sprintf("/boats?limit=%d&offset=%d", c.limit, c.offset)).Want(200)
			last := min(c.offset+c.limit, 120)
			rig.Equal(t, fmt.Sprint(c),
				[]any{page.Texts("boats", "id"), page.Text("total")}, []any{numbers(c.offset+1, last), 120})
			if next := page.Text("next"); last < 120 {
				rig.Equal(t, "the first of the next page", anyone.Get(next).Texts("boats", "id")[0], last+1)
			} else {
				rig.Equal(t, "next", next, "")
			}
		}
		anyone.Get("/boats?offset=2147483647").WantJSON(`{"boats":[],"total":120}`)
		dev.Profile = "marina-2022"
		rig.Equal(t, "a list with no pages", rig.Start(t, dev).Get("/users").Want(200).Texts("id"), numbers(1, 120))
	})
}

func TestLargeAnswersAreCompressed(t *testing.T) {
	storage := rig.SQLite(t)
	largeBoats(t, storage, 50)
	anyone := rig.Start(t, rig.Dev(storage))
	anyone.Unchecked = true
	for _, path := range []string{"/boats/1", "/boats", "/boats?limit=100", "/openapi.json", "/assets/swagger-ui.css"} {
		plain := anyone.With("Accept-Encoding", "br, gzip;q=0").Get(path).Want(200).WantHeader("Content-Encoding", "")
		packed := anyone.With("Accept-Encoding", "br, GZIP").Get(path).Want(200).WantHeader("Content-Encoding", "gzip")
		unpacked := rig.Must(io.ReadAll(rig.Must(gzip.NewReader(bytes.NewReader(packed.Body)))))
		rig.Equal(t, path+" is the same, is smaller, and says that it varies", []bool{
			bytes.Equal(unpacked, plain.Body), len(packed.Body) < len(plain.Body)/2,
			strings.Contains(fmt.Sprint(plain.Header.Values("Vary")), "Accept-Encoding"),
		}, "[true true true]")
		packed.WantHeader("ETag", plain.Header.Get("ETag"))
	}
	anyone = anyone.With("Accept-Encoding", "gzip")
	anyone.Get("/loads").WantHeader("Content-Encoding", "")
	token := anyone.Token("me", time.Hour)
	anyone.With("Cookie", "marina_session="+token).Get("/").WantHeader("Content-Encoding", "").WantText(token)
}
