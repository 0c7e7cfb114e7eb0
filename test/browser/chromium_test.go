package browser_test

import (
	"context"
	"iter"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/marina-freight/marina/test/rig"
)

type chromium struct {
	t   *testing.T
	ctx context.Context
}

func startChromium(t *testing.T, onError func(string)) driver {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		// The shell is the lightest. On GitHub's runners, only Chrome has a sandbox that works.
		chromedp.ExecPath(rig.Need(t, "chromium-headless-shell", "google-chrome", "chromium", "chromium-browser")),
		chromedp.Flag("disable-component-update", true),
		// A graphics process and spare ones would take most of the time.
		chromedp.DisableGPU, chromedp.Flag("in-process-gpu", true), chromedp.Flag("disable-software-rasterizer", true),
		chromedp.Flag("disable-features",
			"site-per-process,Translate,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup"),
		chromedp.Flag("disable-quic", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules",
			"MAP "+rig.KeycloakHost+" 127.0.0.1, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(time.Minute))
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	go listen(chromedp.Console(ctx), onError)
	return chromium{t, ctx}
}

func listen(console iter.Seq2[chromedp.ConsoleMessage, error], onError func(string)) {
	for message, err := range console {
		// The browser notes each refusal, also one that the page deals with.
		isRefusal := strings.Contains(message.Text, "Failed to load resource") && !strings.Contains(message.URL, "/assets/")
		if err == nil && !isRefusal && (message.Type == "error" || message.IsException()) {
			onError(message.Text)
		}
	}
}

// chromium is for what only that browser is asked to do.
func (b *browser) chromium() chromium { return b.driver.(chromium) }

func (c chromium) do(actions ...chromedp.Action[chromedp.Void]) {
	c.t.Helper()
	if err := chromedp.Do(c.ctx, actions...); err != nil {
		c.t.Fatal(err)
	}
}

func (c chromium) evaluate(script string) string {
	result, _ := chromedp.Run(c.ctx, chromedp.Evaluate[string](script))
	return result
}

func (c chromium) navigate(address string) { c.do(chromedp.Navigate(address)) }
func (c chromium) clickAt(x, y float64)    { c.do(chromedp.MouseClickXY(x, y)) }
func (c chromium) typeKeys(keys string)    { c.do(chromedp.KeyEvent(keys)) }
func (c chromium) resize(width int)        { c.do(chromedp.EmulateViewport(int64(width), height)) }

func (c chromium) screenshot() []byte {
	return rig.Must(chromedp.Run(c.ctx, chromedp.CaptureScreenshot()))
}

func (c chromium) prefer(scheme string) {
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	rig.Must(chromedp.Call(c.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
}

// moveTo takes effect when the page is next loaded.
func (c chromium) moveTo(locale, zone string) {
	rig.Must(chromedp.Call(c.ctx, emulation.SetLocaleOverride, emulation.SetLocaleOverrideParams{}))
	rig.Must(chromedp.Call(c.ctx, emulation.SetLocaleOverride, emulation.SetLocaleOverrideParams{Locale: locale}))
	rig.Must(chromedp.Call(c.ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: zone}))
}
