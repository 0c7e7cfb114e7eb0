// Package browser_test uses the pages as a person does, in headless Chromium, and with MARINA_FIREFOX also in Firefox.
// With MARINA_SCREENSHOTS naming a folder, it saves what it sees there.
package browser_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

const phone, desk, height = 390, 1280, 800

const patience = 30 * time.Second

// driver is what each make of browser must do.
type driver interface {
	navigate(address string)
	// evaluate returns the string that a script gives, or "" if it fails, as it does while a page loads.
	evaluate(script string) string
	clickAt(x, y float64)
	typeKeys(keys string)
	resize(width int)
	prefer(colorScheme string)
	screenshot() []byte
}

type starter func(t *testing.T, onError func(string)) driver

type browser struct {
	*testing.T
	driver
	// clicks counts what a person with a mouse would have had to press.
	clicks int

	mu     sync.Mutex
	errors []string
}

func open(t *testing.T, address string) *browser { return openIn(t, startChromium, address) }

func openIn(t *testing.T, start starter, address string) *browser {
	b := &browser{T: t}
	b.driver = start(t, func(text string) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.errors = append(b.errors, text)
	})
	b.resize(desk)
	b.navigate(address)
	t.Cleanup(func() {
		if t.Failed() {
			b.saveScreenshot("failed-" + strings.ReplaceAll(t.Name(), "/", "-"))
		}
		rig.Equal(t, "console errors", b.takeErrors(), "[]")
	})
	return b
}

func (b *browser) takeErrors() (errors []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	errors, b.errors = b.errors, nil
	return errors
}

func (b *browser) eval(script string) string { return b.evaluate("String(" + script + ")") }

func quoted(text string) string { return string(rig.Must(json.Marshal(text))) }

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
	rig.Eventually(b, patience, func() error {
		if got := b.text(selector); got == "false" || !strings.Contains(got, text) {
			busy := b.eval(element("[aria-busy=true]") + "?.outerHTML.slice(0, 100)")
			return fmt.Errorf("%s shows %q, want %q; what is busy is %s", selector, got, text, busy)
		}
		return nil
	})
}

// until waits for a script to give a value.
func (b *browser) until(script string, want any) {
	b.Helper()
	rig.Eventually(b, patience, func() error {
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
	rig.Eventually(b, patience, func() error {
		if b.eval(fmt.Sprintf(`document.readyState == "complete" && !!document.querySelector(%q)`, selector)) != "true" {
			return fmt.Errorf("%s has no %s", b.eval("location"), selector)
		}
		return nil
	})
}

// click presses the middle of an element, once the page is at rest. It fails if something lies over that.
func (b *browser) click(selector string) {
	b.Helper()
	b.await(selector)
	b.see(selector, "")
	b.until(fmt.Sprintf(`((target) => {
		const onTop = (box = target.getBoundingClientRect()) =>
			document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
		if (!target.contains(onTop())) target.scrollIntoView({block: "center", inline: "nearest"});
		return target.contains(onTop()) || onTop()?.outerHTML.slice(0, 200);
	})(%s)`, element(selector)), true)
	b.clicks++
	b.clickAt(b.middle(selector))
}

// keys types into an element, and then wherever the keys lead.
func (b *browser) keys(selector, keys string) {
	b.Helper()
	b.await(selector)
	if b.eval("document.activeElement == "+element(selector)) != "true" {
		b.clicks++
	}
	b.until(fmt.Sprintf("(%s.focus(), document.activeElement == %[1]s)", element(selector)), true)
	b.typeKeys(keys)
}

// press sends keys to whatever has the focus.
func (b *browser) press(keys ...string) {
	b.Helper()
	b.typeKeys(strings.Join(keys, ""))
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
	b.keys(selector, "")
	b.eval(element(selector) + ".select()")
	b.press(kb.Backspace, text)
}

// choose picks from a list by the text of a choice, which takes two clicks.
func (b *browser) choose(selector, text string) {
	b.Helper()
	b.see(selector, "")
	b.clicks += 2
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

func (b *browser) point(x, y float64) { b.chromium().do(chromedp.MouseEvent("mouseMoved", x, y)) }

// drop lets a file fall on the page.
func (b *browser) drop(name, content string) {
	b.Helper()
	b.until(fmt.Sprintf(`((dataTransfer) => {
		dataTransfer.items.add(new File([%s], %q));
		return !document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
	})(new DataTransfer())`, quoted(content), name), true)
}

// pane goes to "loads" or "boats", if the window shows only one of them.
func (b *browser) pane(name string) {
	b.Helper()
	if b.eval(element("#"+name)+".checkVisibility()") != "true" {
		b.click("#show-" + name)
	}
}

// signIn signs captain in at the development provider.
func (b *browser) signIn(role string) { b.signInAs("captain", role) }

func (b *browser) signInAs(user, role string) {
	b.Helper()
	b.submitSignIn(user, role)
	b.see("#loads h1", "Loads")
}

func (b *browser) submitSignIn(user, role string) {
	b.Helper()
	b.click("#sign-in")
	b.see("h1", "Development sign-in")
	b.eval(fmt.Sprintf("%s.value = %q", element("select"), role))
	b.fill("input", user+kb.Enter)
}
