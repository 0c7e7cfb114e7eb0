// Package browser_test uses the pages as a person does, in headless Chromium.
// With MARINA_SCREENSHOTS naming a folder, it saves what it sees there.
package browser_test

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strconv"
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
		// The shell is the lightest. On GitHub's runners, only Chrome has a sandbox that works.
		chromedp.ExecPath(rig.Need(t, "chromium-headless-shell", "google-chrome", "chromium", "chromium-browser")),
		chromedp.Flag("disable-component-update", true),
		// A graphics process and spare ones would take most of the time.
		chromedp.DisableGPU, chromedp.Flag("in-process-gpu", true), chromedp.Flag("disable-software-rasterizer", true),
		chromedp.Flag("disable-features",
			"site-per-process,Translate,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup"),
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
	b.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(address))
	t.Cleanup(func() { rig.Equal(t, "console errors", b.takeErrors(), "[]") })
	return b
}

func (b *browser) listen(console iter.Seq2[chromedp.ConsoleMessage, error]) {
	for message, err := range console {
		// The browser notes each refusal, also one that the page deals with.
		isRefusal := strings.Contains(message.Text, "Failed to load resource") && !strings.Contains(message.URL, "/assets/")
		if err == nil && !isRefusal && (message.Type == "error" || message.IsException()) {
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

// text returns what an element shows, with single spaces, and without the marks that isolate users' text.
func (b *browser) text(selector string) string {
	shown := b.eval(fmt.Sprintf(`document.readyState == "complete" &&
		!document.querySelector("body:not(:has(#confirm[open])) [aria-busy=true]") &&
		document.querySelector(%q).checkVisibility() && document.querySelector(%[1]q).innerText`, selector))
	return strings.Join(strings.Fields(strings.NewReplacer("\u2068", "", "\u2069", "").Replace(shown)), " ")
}

// see waits until an element shows a text, and the page is at rest.
func (b *browser) see(selector, text string) {
	b.Helper()
	rig.Eventually(b, 30*time.Second, func() error {
		if got := b.text(selector); got == "false" || !strings.Contains(got, text) {
			return fmt.Errorf("%s shows %q, want %q", selector, got, text)
		}
		return nil
	})
}

// until waits for a script to give a value.
func (b *browser) until(script string, want any) {
	b.Helper()
	rig.Eventually(b, 30*time.Second, func() error {
		if got := b.eval(script); got != fmt.Sprint(want) {
			return fmt.Errorf("%s is %q, want %v", script, got, want)
		}
		return nil
	})
}

func element(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

func (b *browser) hasFocus(selector string) {
	b.Helper()
	b.until(fmt.Sprintf("document.activeElement.matches(%q) || document.activeElement.outerHTML.slice(0, 200)", selector), true)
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

// press sends keys to whatever has the focus.
func (b *browser) press(keys ...string) {
	b.Helper()
	b.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// tabTo goes to an element as someone with only a keyboard does.
func (b *browser) tabTo(selector string) {
	b.Helper()
	for range 60 {
		if b.eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
			return
		}
		b.press(kb.Tab)
	}
	b.Fatalf("Tab does not reach %s", selector)
}

// fill types over what a field has.
func (b *browser) fill(selector, text string) {
	b.Helper()
	b.await(selector)
	b.eval(element(selector) + ".select()")
	b.keys(selector, kb.Backspace+text)
}

// choose picks from a list by the text of a choice.
func (b *browser) choose(selector, text string) {
	b.Helper()
	b.until(fmt.Sprintf(`((select) => {
		select.value = [...select.options].find((option) => option.text == %q).value;
		return ["input", "change"].every((type) => select.dispatchEvent(new Event(type, {bubbles: true})));
	})(%s)`, text, element(selector)), true)
}

// middle returns a place in the window.
func (b *browser) middle(selector string) (x, y float64) {
	b.Helper()
	b.await(selector)
	place := b.eval(fmt.Sprintf(`((r) => [r.x + r.width / 2, r.y + r.height / 2].join(" "))(%s.getBoundingClientRect())`,
		element(selector)))
	rig.Must(fmt.Sscan(place, &x, &y))
	return x, y
}

func (b *browser) point(x, y float64) { b.do(chromedp.MouseEvent("mouseMoved", x, y)) }

// drop lets a file fall on the page.
func (b *browser) drop(name, content string) {
	b.Helper()
	b.until(fmt.Sprintf(`((dataTransfer) => {
		dataTransfer.items.add(new File([%s], %q));
		return !document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
	})(new DataTransfer())`, rig.Must(json.Marshal(content)), name), true)
}

const axeScript = `axe.run({resultTypes: ["violations"]}).then(({violations}) => violations
	.filter(({impact}) => impact == "serious" || impact == "critical")
	.map(({id, nodes}) => id + ": " + nodes.slice(0, 5).map(({target, any}) => target + " " + any[0]?.message).join("\n"))
	.join("\n"))`

// look checks that the page fits a phone and a desk, and that axe finds nothing serious, in dark and in light.
func (b *browser) look(name string) {
	b.Helper()
	width := rig.Must(strconv.ParseInt(b.eval("innerWidth"), 10, 64))
	b.Run("a look at "+name, func(t *testing.T) {
		for _, view := range []struct {
			scheme string
			width  int64
		}{{"dark", 390}, {"light", 1280}} {
			b.show(view.scheme, view.width)
			rig.Equal(t, fmt.Sprint("it fits ", view.width), b.eval(`[document.documentElement,
				...document.querySelectorAll("dialog[open]")].every((box) => box.scrollWidth <= box.clientWidth)`), true)
			if folder := os.Getenv("MARINA_SCREENSHOTS"); folder != "" {
				png := rig.Must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot()))
				rig.Check(os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, view.width)), png, 0o644))
			}
			if b.eval("typeof axe") == "undefined" {
				b.do(chromedp.Evaluate[chromedp.Void](axeSource(t)))
			}
			b.eval("window.found = undefined, " + axeScript + ".then((found) => window.found = found)")
			b.until("typeof window.found", "string")
			rig.Equal(t, "what axe finds in "+view.scheme, b.eval("window.found"), "")
		}
	})
	b.show("light", width)
}

func axeSource(t *testing.T) string {
	return string(rig.Must(os.ReadFile(filepath.Join(rig.NeedNodeModule(t, "axe-core"), "axe.min.js"))))
}

func (b *browser) show(scheme string, width int64) {
	b.do(chromedp.EmulateViewport(width, 800))
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	rig.Must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
}

// signIn signs captain in at the development provider.
func (b *browser) signIn(role string) {
	b.Helper()
	b.click("#sign-in")
	b.see("h1", "Development sign-in")
	b.eval(fmt.Sprintf("%s.value = %q", element("select"), role))
	b.keys("input", kb.Enter)
	b.see("#loads h1", "Loads")
}
