// Package browser_test uses the pages as a person does, in headless Chromium.
// With MARINA_SCREENSHOTS naming a folder, it saves what it sees there.
package browser_test

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

type browser struct {
	*testing.T
	ctx context.Context

	mu     sync.Mutex
	errors []string
}

func open(t *testing.T, address string) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		// Chrome comes first, because on GitHub's runners only it has a sandbox that works.
		chromedp.ExecPath(rig.Need(t, "google-chrome", "chromium", "chromium-browser")),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP "+rig.KeycloakHost+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(time.Minute))
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := &browser{T: t, ctx: ctx}
	go b.listen(chromedp.Console(ctx))
	b.do(chromedp.EmulateViewport(1200, 800), chromedp.Navigate(address))
	t.Cleanup(func() { rig.Equal(t, "console errors", b.takeErrors(), "[]") })
	return b
}

func (b *browser) listen(console iter.Seq2[chromedp.ConsoleMessage, error]) {
	for message, err := range console {
		if err == nil && (message.Type == "error" || message.IsException()) {
			b.mu.Lock()
			b.errors = append(b.errors, message.Text)
			b.mu.Unlock()
		}
	}
}

func (b *browser) takeErrors() (errors []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	errors, b.errors = b.errors, nil
	return errors
}

func (b *browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b *browser) eval(script string) (result string) {
	result, _ = chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")")) // it fails while a page loads
	return result
}

// see waits until an element shows a text, and the page is at rest.
func (b *browser) see(selector, text string) {
	b.Helper()
	rig.Eventually(b, 30*time.Second, func() error {
		got := b.eval(fmt.Sprintf(`document.readyState == "complete" &&
			!document.querySelector("body:not(:has(dialog[open])) [aria-busy=true]") &&
			document.querySelector(%q).innerText`, selector))
		if got == "false" || !strings.Contains(got, text) {
			return fmt.Errorf("%s shows %q, want %q", selector, got, text)
		}
		return nil
	})
}

// await waits for an element of a page that has loaded. One that is still loading would drop the element's handle.
func (b *browser) await(selector string) {
	b.Helper()
	rig.Eventually(b, 30*time.Second, func() error {
		if b.eval(fmt.Sprintf(`document.readyState == "complete" && !!document.querySelector(%q)`, selector)) != "true" {
			return fmt.Errorf("%s has no %s", b.eval("location"), selector)
		}
		return nil
	})
}

func (b *browser) click(selector string) {
	b.Helper()
	b.await(selector)
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// keys types into an element, and then wherever the keys lead.
func (b *browser) keys(selector, keys string) {
	b.Helper()
	b.await(selector)
	b.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

// look checks that the page fits a desktop and a phone.
func (b *browser) look(name string) {
	b.Helper()
	for _, view := range []struct {
		scheme string
		width  int64
	}{{"dark", 375}, {"light", 375}, {"dark", 1200}, {"light", 1200}} {
		b.do(chromedp.EmulateViewport(view.width, 800))
		scheme := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}
		rig.Must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: scheme}))
		rig.Equal(b, fmt.Sprint(name, " fits ", view.width), b.eval("document.documentElement.scrollWidth <= innerWidth"), true)
		if folder := os.Getenv("MARINA_SCREENSHOTS"); folder != "" {
			png := rig.Must(chromedp.Run(b.ctx, chromedp.FullScreenshot(100)))
			rig.Check(os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d-%s.png", name, view.width, view.scheme)), png, 0o644))
		}
	}
}

func (b *browser) signIn() {
	b.click("#sign-in")
	b.see("h1", "Development sign-in")
	b.look("provider")
	b.keys("input", kb.Enter)
	b.see("h1", "Signed in as captain")
}

func TestTheFirstMinute(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	b := open(t, anyone.Address)
	b.look("welcome")
	b.signIn()
	b.see("#boats", "No boats yet")

	const name = "<script>alert(1)</script>"
	b.keys("#boats input", name+"\tSloop\t9000"+kb.Enter)
	b.see("label:has([name=length]) .error", "ust be between 1 and 6000")
	b.look("error")
	rig.Equal(t, "the browser's note of the refusal", b.takeErrors(),
		"[Failed to load resource: the server responded with a status of 400 (Bad Request)]")
	b.keys(":focus", kb.End+kb.Backspace+kb.Backspace+kb.Enter)
	b.see("#boats .items", name+"\nSloop\u00a0· 90\u00a0ft")
	b.keys("#loads input", "Rope\tOslo\t3"+kb.Enter)
	b.see("#loads .items", "Rope")
	b.keys("#loads select", "\t"+kb.Enter)
	b.see("#boats .cargo", "Rope")
	b.see(":focus", "Loads ashore")

	b.click("[data-copy=token]")
	b.see("[data-copy=token]", "Copied")
	me := anyone.Bearer(b.eval("document.querySelector('#token').value"))
	load := me.Get("/boats").Want(200).Text("boats", "loads", "id")
	rig.Equal(t, "the carrier", me.Get("/loads/"+load).Text("carrier", "name"), name)

	b.click("a[href='/docs']")
	b.see("#docs", "List your boats")
	b.click("#operations-boats-get_boats .opblock-summary-control")
	b.click("#operations-boats-get_boats .execute")
	b.see("#operations-boats-get_boats .live-responses-table", name)
	b.look("docs")

	b.click(".brand")
	b.see("#boats .cargo", "Rope")
	b.click("[data-do=unassign]")
	b.see("#loads .items", "Rope")
	b.click("#boats [data-do=delete]")
	b.see("#question", "Delete "+name)
	b.keys("dialog [value=yes]", kb.Enter)
	b.see("#boats", "No boats yet")
	b.click("#sign-out")
	b.see("h1", "Welcome aboard")
}

func TestPagesOfAFleet(t *testing.T) {
	dev := rig.Dev(rig.SQLite(t))
	dev.Demo = true
	captain := rig.Start(t, dev).As("captain")
	b := open(t, captain.Address)
	b.signIn()
	b.see("#boats .cargo", "Coffee beans")
	b.look("fleet")

	rig.Many(3, func() string { return captain.NewBoat() })
	captain.NewBoat(`"loads":[` + strings.Join(rig.Many(7, captain.NewLoad), ",") + `]`)
	b.do(chromedp.Reload())
	b.see("#boats .pager", "1–5 of 7")
	b.click("[data-key=boats-next]")
	b.see("#boats .pager", "6–7 of 7")
	b.click("[data-do=more]:not([hidden])")
	b.see("#boats .cargo li:nth-child(7)", "Rope")
}

func TestSigningInWithAnotherProviderAndProfile(t *testing.T) {
	dev := rig.Dev(withProvider(t, rig.NewProvider(t, "")))
	dev.Profile = "music"
	anyone := rig.Start(t, dev)
	b := open(t, anyone.Address)
	b.click("#sign-in")
	b.see("main", "This tenant serves the music API")
	anyone.Bearer(b.eval("document.querySelector('#token').value")).Get("/playlists").Want(200)
}

func TestThePagesWorkBelowAPath(t *testing.T) {
	for name, strip := range map[string]string{"passed on": "", "taken off": "/marina"} {
		t.Run(name, func(t *testing.T) {
			// Like a shared host, the proxy has nothing outside the path.
			routes := http.NewServeMux()
			proxy := httptest.NewServer(routes)
			t.Cleanup(proxy.Close)
			tenants := "tenants: [{id: a, hosts: ['*'], public_url: '" + proxy.URL + "/marina'}]"
			dev := rig.Dev(rig.WithTenants(t, rig.SQLite(t), tenants))
			dev.Demo = true
			behind := rig.Must(url.Parse(rig.Start(t, dev).Address))
			routes.Handle("/marina/", http.StripPrefix(strip, httputil.NewSingleHostReverseProxy(behind)))

			b := open(t, proxy.URL+"/marina/")
			b.signIn()
			b.see("#boats .cargo", "Coffee beans")
			b.click("a[href='/marina/docs']")
			b.click("#operations-boats-get_boats .opblock-summary-control")
			b.click("#operations-boats-get_boats .execute")
			b.see("#operations-boats-get_boats .live-responses-table", "Kittiwake")
			b.click("#sign-out")
			b.see("h1", "Welcome aboard")
		})
	}
}
