package browser_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/marina-freight/marina/test/rig"
)

// firefox is driven by WebDriver BiDi, which it speaks itself.
type firefox struct {
	t       *testing.T
	socket  *websocket.Conn
	onError func(string)
	tab     string
	sent    int
}

// firefoxPreferences keep it on this machine, and its downloads in its profile.
const firefoxPreferences = `user_pref("network.dns.forceResolve", "127.0.0.1");
user_pref("network.proxy.type", 0);
user_pref("browser.download.folderList", 2);
user_pref("browser.download.alwaysOpenPanel", false);
user_pref("browser.download.dir", %q);`

func startFirefox(t *testing.T, onError func(string)) driver {
	program, profile := rig.Need(t, "firefox-esr", "firefox"), t.TempDir()
	rig.Check(os.WriteFile(filepath.Join(profile, "user.js"), fmt.Appendf(nil, firefoxPreferences, profile), 0o644))
	process := exec.Command(program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0")
	process.Env = append(os.Environ(), "HOME="+profile)
	rig.Check(process.Start())
	t.Cleanup(func() {
		_ = process.Process.Signal(os.Interrupt)
		_ = process.Wait() // It ends by the signal.
	})
	f := &firefox{t: t, onError: onError}
	rig.Eventually(t, time.Minute, func() error { return f.connect(profile) })
	t.Cleanup(func() { _ = f.socket.CloseNow() })
	f.socket.SetReadLimit(-1)
	f.must("session.new", `{"capabilities":{}}`)
	f.must("session.subscribe", `{"events":["log.entryAdded"]}`)
	f.tab = f.must("browsingContext.create", `{"type":"tab"}`).Context
	return f
}

func (f *firefox) connect(profile string) error {
	var server struct {
		Port int `json:"ws_port"`
	}
	file, err := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json"))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(file, &server); err != nil {
		return err
	}
	//nolint:bodyclose // The library closes it.
	f.socket, _, err = websocket.Dial(f.t.Context(), fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), nil)
	return err
}

// bidiResult has the members of every result that is used.
type bidiResult struct {
	Context string
	Data    []byte
	Result  struct{ Value string }
}

func (f *firefox) call(method, parameters string) (bidiResult, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	f.sent++
	command := fmt.Appendf(nil, `{"id":%d,"method":%q,"params":%s}`, f.sent, method, parameters)
	rig.Check(f.socket.Write(ctx, websocket.MessageText, command))
	for {
		var message struct {
			ID            int
			Type, Message string
			Result        bidiResult
			Params        struct{ Level, Text string }
		}
		rig.Check(wsjson.Read(ctx, f.socket, &message))
		switch {
		case message.Params.Level == "error":
			f.onError(message.Params.Text)
		case message.ID == f.sent && message.Type == "error":
			return bidiResult{}, fmt.Errorf("%s: %s", method, message.Message)
		case message.ID == f.sent:
			return message.Result, nil
		}
	}
}

func (f *firefox) must(method, parameters string) bidiResult {
	f.t.Helper()
	result, err := f.call(method, parameters)
	if err != nil {
		f.t.Fatal(err)
	}
	return result
}

func (f *firefox) inTab(method, members string) bidiResult {
	return f.must(method, fmt.Sprintf(`{"context":%q,%s}`, f.tab, members))
}

func (f *firefox) evaluate(script string) string {
	answer, _ := f.call("script.evaluate",
		fmt.Sprintf(`{"expression":%s,"target":{"context":%q},"awaitPromise":false}`, quoted(script), f.tab))
	return answer.Result.Value
}

func (f *firefox) navigate(address string) {
	f.inTab("browsingContext.navigate", `"wait":"complete","url":`+quoted(address))
}

func (f *firefox) clickAt(x, y float64) {
	f.inTab("input.performActions", fmt.Sprintf(`"actions":[{"type":"pointer","id":"mouse","actions":[
		{"type":"pointerMove","x":%.0f,"y":%.0f},{"type":"pointerDown","button":0},{"type":"pointerUp","button":0}]}]`, x, y))
}

var webDriverKeys = strings.NewReplacer(kb.Backspace, "\ue003", kb.Tab, "\ue004", kb.Enter, "\ue007", kb.Escape, "\ue00c")

func (f *firefox) typeKeys(keys string) {
	var actions []string
	for _, key := range webDriverKeys.Replace(keys) {
		const press = `{"type":"keyDown","value":%s},{"type":"keyUp","value":%[1]s}`
		actions = append(actions, fmt.Sprintf(press, quoted(string(key))))
	}
	f.inTab("input.performActions", `"actions":[{"type":"key","id":"keys","actions":[`+strings.Join(actions, ",")+`]}]`)
}

func (f *firefox) resize(width int) {
	f.inTab("browsingContext.setViewport", fmt.Sprintf(`"viewport":{"width":%d,"height":%d}`, width, height))
}

func (f *firefox) screenshot() []byte {
	return f.inTab("browsingContext.captureScreenshot", `"origin":"viewport"`).Data
}

// prefer does nothing, so Firefox is always light.
func (*firefox) prefer(string) {}
