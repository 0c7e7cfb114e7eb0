package observability_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	collector "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	trace "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/marina-freight/marina/test/rig"
)

// receiver keeps the spans that it is sent over OTLP, each named with its service.
type receiver struct {
	mu    sync.Mutex
	spans []*trace.Span
}

func (r *receiver) ServeHTTP(_ http.ResponseWriter, req *http.Request) {
	var export collector.ExportTraceServiceRequest
	rig.Check(proto.Unmarshal(rig.Must(io.ReadAll(req.Body)), &export))
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, resource := range export.GetResourceSpans() {
		var service string
		for _, attribute := range resource.GetResource().GetAttributes() {
			if attribute.GetKey() == "service.name" {
				service = attribute.GetValue().GetStringValue()
			}
		}
		for _, span := range resource.GetScopeSpans()[0].GetSpans() {
			span.Name = service + ": " + span.GetName()
			r.spans = append(r.spans, span)
		}
	}
}

// tree prints the spans that keep selects, each with all below it.
func (r *receiver) tree(keep func(*trace.Span) bool) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	slices.SortFunc(r.spans, func(a, b *trace.Span) int {
		return cmp.Compare(a.GetStartTimeUnixNano(), b.GetStartTimeUnixNano())
	})
	var below func(func(*trace.Span) bool, string) string
	below = func(keep func(*trace.Span) bool, indent string) (lines string) {
		for _, span := range r.spans {
			if keep(span) {
				isChild := func(s *trace.Span) bool { return bytes.Equal(s.GetParentSpanId(), span.GetSpanId()) }
				lines += indent + span.GetName() + "\n" + below(isChild, indent+"  ")
			}
		}
		return lines
	}
	return below(keep, "")
}

const assignTrace = `marina-boats: PUT /boats/{boat_id}/loads/{load_id}
  marina-boats: saga assign
    marina-boats: call loads find
      marina-loads: POST /internal/find
        marina-loads: store loads get
    marina-boats: step expect
      marina-boats: store boats get
      marina-boats: store boats replace
    marina-boats: step move
      marina-boats: call loads move
        marina-loads: POST /internal/move
          marina-loads: store loads get
          marina-loads: store loads replace
    marina-boats: step settle
      marina-boats: store boats replace
`

func TestOneRequestCanBeFollowed(t *testing.T) {
	traces := &receiver{}
	server := httptest.NewServer(traces)
	t.Cleanup(server.Close)
	c := rig.NewCluster(t, rig.SQLite(t), 1, []string{"boats", "loads", "owners"},
		"OTEL_EXPORTER_OTLP_ENDPOINT="+server.URL, "OTEL_BSP_SCHEDULE_DELAY=50")
	me, boats := c.As("me"), c.Replicas["boats"][0]
	boat, load := me.NewBoat(), me.NewLoad()
	const assign, deletion, parent = "0af7651916cd43dd8448eb211c80319c", "1bf7651916cd43dd8448eb211c80319d", "b7ad6b7169203331"

	request := me.With("Traceparent", "00-"+assign+"-"+parent+"-01").
		Put(rig.Aboard(boat, load), "").Want(204).Header.Get("X-Request-Id")
	rig.Eventually(t, 10*time.Second, func() error {
		got := traces.tree(func(s *trace.Span) bool { return hex.EncodeToString(s.GetParentSpanId()) == parent })
		if got != assignTrace {
			return errors.New("the trace is\n" + got)
		}
		return nil
	})
	line := fmt.Sprintf(`"component":"boats","tenant":"default","request_id":%q,"trace_id":%q}`, request, assign)
	if !strings.Contains(boats.Output(), line) {
		t.Errorf("the log lacks %s:\n%s", line, boats.Output())
	}
	rig.NewClient(t, "http://"+boats.Admin).With("Accept", "application/openmetrics-text; version=1.0.0").
		Get("/metrics").WantText(`# {trace_id="` + assign + `"}`)

	c.Internal["loads"].Set(rig.Down)
	me.With("Traceparent", "00-"+deletion+"-"+parent+"-01").Delete("/boats/" + boat).Want(503)
	boats.Kill()
	c.Internal["loads"].Set(rig.Up)
	boats.Start(t)
	rig.Eventually(t, 20*time.Second, func() error {
		got := traces.tree(func(s *trace.Span) bool {
			return len(s.GetLinks()) == 1 && hex.EncodeToString(s.GetLinks()[0].GetTraceId()) == deletion &&
				hex.EncodeToString(s.GetTraceId()) != deletion
		})
		recovered := strings.HasPrefix(got, "marina-boats: recover delete-boat\n")
		if !recovered || !strings.Contains(got, "marina-loads: store loads replace") {
			return errors.New("the linked trace is\n" + got)
		}
		return nil
	})
}

func TestADeliveryIsLinkedToTheRequestThatCausedIt(t *testing.T) {
	traces := &receiver{}
	endpoint := httptest.NewServer(traces)
	t.Cleanup(endpoint.Close)
	_, anyone := rig.SpawnDev(t, rig.SQLite(t), "OTEL_EXPORTER_OTLP_ENDPOINT="+endpoint.URL, "OTEL_BSP_SCHEDULE_DELAY=50")
	me := anyone.AsRole("me", "admin")
	boat, load := me.NewBoat(), me.NewLoad()
	me.Post("/webhooks", `{"url":"`+rig.NewReceiver(t).URL+`"}`).Want(201)
	const assign = "0af7651916cd43dd8448eb211c80319c"
	me.With("Traceparent", "00-"+assign+"-b7ad6b7169203331-01").Put(rig.Aboard(boat, load), "").Want(204)
	rig.Eventually(t, 20*time.Second, func() error {
		got := traces.tree(func(s *trace.Span) bool {
			return len(s.GetLinks()) == 1 && hex.EncodeToString(s.GetLinks()[0].GetTraceId()) == assign
		})
		if !strings.HasSuffix(got, ": deliver load.boarded\n") {
			return errors.New("the linked trace is\n" + got)
		}
		return nil
	})
}

func TestServerSpansFollowTheConventionsAndThePropagators(t *testing.T) {
	traces := &receiver{}
	endpoint := httptest.NewServer(traces)
	t.Cleanup(endpoint.Close)
	server, anyone := rig.SpawnDev(t, rig.SQLite(t), "OTEL_EXPORTER_OTLP_ENDPOINT="+endpoint.URL, "OTEL_PROPAGATORS=b3")
	const id, ignored, parent = "0af7651916cd43dd8448eb211c80319c", "1bf7651916cd43dd8448eb211c80319d", "b7ad6b7169203331"
	me := anyone.As("me")
	boat := me.NewBoat()
	me = me.With("B3", id+"-"+parent+"-1").With("Traceparent", "00-"+ignored+"-"+parent+"-01")
	me.Get("/boats/" + boat + "/loads?limit=1").Want(200)
	me.Do("BREW", "/pot", "").Want(404)
	server.Terminate()
	server.Exit(t, 30*time.Second)

	traces.mu.Lock()
	defer traces.mu.Unlock()
	var spans []string
	for _, span := range traces.spans {
		if span.GetKind() != trace.Span_SPAN_KIND_SERVER || hex.EncodeToString(span.GetTraceId()) != id {
			continue
		}
		texts := map[string]string{}
		for _, attribute := range span.GetAttributes() {
			texts[attribute.GetKey()] = attribute.GetValue().GetStringValue()
		}
		spans = append(spans, fmt.Sprint([]string{texts["http.request.method"], texts["http.route"], texts["url.path"]}))
	}
	rig.Equal(t, "the server spans of the trace", slices.Sorted(slices.Values(spans)), []string{
		"[GET /boats/{boat_id}/loads /boats/" + boat + "/loads]", "[POST /internal/list /internal/list]", "[_OTHER  /pot]",
	})
}

func TestATrackingTokenIsInNoLogTraceMetricOrEvent(t *testing.T) {
	traces := &receiver{}
	endpoint := httptest.NewServer(traces)
	t.Cleanup(endpoint.Close)
	server, anyone := rig.SpawnDev(t, rig.SQLite(t), "OTEL_EXPORTER_OTLP_ENDPOINT="+endpoint.URL, "MARINA_LOG_LEVEL=debug")
	token := path.Base(anyone.Post("/loads/"+anyone.NewLoad()+"/tracking", "").Want(200).Text("url"))
	anyone.Get("/track/" + token).Want(200)
	anyone.Post("/track/"+token, "").Want(405)
	for _, mangled := range []string{"/track/%s.", "/track/%s/more", "//track/%s", "/TRACK/%s",
		"/dock/track/%s", "/track%%2F%s0"} {
		anyone.Get(fmt.Sprintf(mangled, token)).Want(404)
	}
	events, metrics := fmt.Sprint(rig.NewReader(anyone).Await(2)), string(anyone.Get("/metrics").Body)
	server.Terminate()
	server.Exit(t, 30*time.Second)

	traces.mu.Lock()
	defer traces.mu.Unlock()
	for name, text := range map[string]string{
		"log": server.Output(), "traces": fmt.Sprint(traces.spans), "metrics": metrics, "events": events,
	} {
		rig.Equal(t, "the "+name+": of tracking, and with the token",
			[]bool{strings.Contains(text, "track"), strings.Contains(text, token)}, "[true false]")
	}
}

func TestTracingIsOffByDefault(t *testing.T) {
	server, anyone := rig.SpawnDev(t, rig.SQLite(t))
	anyone.Unchecked = true
	anyone.With("Traceparent", "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01").NewLoad()
	server.Terminate()
	server.Exit(t, 30*time.Second)
	rig.Equal(t, "request lines, and trace ids",
		[]int{strings.Count(server.Output(), `"msg":"request"`), strings.Count(server.Output(), "trace_id")}, "[1 0]")
}
