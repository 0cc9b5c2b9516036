package console_test

import (
	"context"
	"flag"
	"io"
	"log/slog"
	"regexp"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/demo"
	"github.com/postern-auth/postern/internal/testenv/browsertest"
)

var screenshots = flag.Bool("screenshots", false, "save a picture of each page, at both widths in both colour schemes; use with -artifacts")

// startDemo returns the console's address and the admin's password, as the demo prints them.
func startDemo(t *testing.T) (console, password string) {
	t.Helper()
	printed, out := io.Pipe()
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() {
		err := demo.Run(ctx, demo.Options{Listen: "127.0.0.1:0", Out: out, Logger: slog.New(slog.DiscardHandler)})
		out.CloseWithError(err)
		ended <- err
	}()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	var welcome []byte
	pattern := regexp.MustCompile(`(?s)\n  admin +(\w+).*(http://(\S+))/admin\n`)
	for piece := make([]byte, 4096); !pattern.Match(welcome); {
		n, err := printed.Read(piece)
		if welcome = append(welcome, piece[:n]...); err != nil || regexp.MustCompile(`Ctrl\+C`).Match(welcome) && !pattern.Match(welcome) {
			_ = printed.Close()
			t.Fatalf("the demo does not say how to reach the console (%v): %s", err, welcome)
		}
	}
	go func() { _, _ = io.Copy(io.Discard, printed) }()
	found := pattern.FindStringSubmatch(string(welcome))
	server := rig.NewEndpoint(found[2], found[3])
	for _, name := range []string{"alice", "bob", "zoe"} {
		server.Grant(t, rig.Client{ID: "demo", Secret: "demo-secret"}, "password", "username", name, "password", name+"-password").Tokens(t)
	}
	server.HTTP.CloseIdleConnections()
	return found[2] + "/admin", found[1]
}

// tour has each kind of page: where to start, and what to click from there.
var tour = []struct {
	name, path string
	clicks     []string
}{
	{"mappings", "/mappings", nil},
	{"mappings-empty", "/mappings?scope=none", nil},
	{"mapping-search", "/mappings/search?person=bob&scopes=deploy.production", nil},
	{"mapping-preview", "/mappings/search?q=staff&scopes=wiki.write+scim.read", []string{"#found a"}},
	{"mapping-errors", "/mappings/new", []string{"#preview"}},
	{"mapping-remove", "/mappings?scope=wiki.read", []string{"a.quiet"}},
	{"explain", "/explain?username=bob&client_id=demo", nil},
	{"explain-withheld", "/explain?username=admin&client_id=demo&scope=openid", nil},
	{"explain-refused", "/explain?username=nobody", nil},
	{"users", "/users", nil},
	{"user", "/users?q=alice", []string{"tbody a"}},
	{"user-join", "/users?q=alice", []string{"tbody a", "#join"}},
	{"groups", "/groups?q=wiki", nil},
	{"group", "/groups?q=wiki.read", []string{"tbody a"}},
	{"group-form", "/new-group", nil},
	{"clients", "/clients", nil},
	{"client", "/clients/demo", nil},
	{"client-form", "/new-client", []string{"#save"}},
	{"client-secret", "/clients/demo/replace-secret", []string{"#confirm"}},
	{"directories", "/directories", []string{"button"}},
	{"directory-form", "/directories/ldap/edit", nil},
	{"confirm", "/directories/ldap/delete", nil},
	{"zones", "/zones", nil},
	{"zone-form", "/new-zone", nil},
	{"audit", "/audit?type=user", nil},
	{"audit-event", "/audit?type=user.memberships_synced", []string{"tbody a"}},
	{"not-found", "/users/nobody", nil},
}

// look is a screen and a colour scheme.
type look struct {
	name     string
	viewport browsertest.Viewport
	scheme   string
}

var (
	checkedLooks = []look{{"phone-dark", browsertest.Phone, "dark"}, {"desktop-light", browsertest.Desktop, "light"}}
	otherLooks   = []look{{"phone-light", browsertest.Phone, "light"}, {"desktop-dark", browsertest.Desktop, "dark"}}
)

// wear changes the look of the page that is open, which is cheaper than loading it and axe-core again.
func (l look) wear(page *browsertest.Page) {
	var device []chromedp.EmulateViewportOption
	if l.viewport.Mobile {
		device = append(device, chromedp.EmulateMobile)
	}
	media := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: l.scheme}}}
	page.Do(chromedp.EmulateViewport(l.viewport.Width, l.viewport.Height, device...), chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := cdp.Call(ctx, target, emulation.SetEmulatedMedia, media)
		return err
	}))
}

func inspect(t *testing.T, page *browsertest.Page, axe, name string) {
	t.Helper()
	if *screenshots {
		for _, look := range slices.Concat(checkedLooks, otherLooks) {
			look.wear(page)
			page.Screenshot(look.name + "-" + name)
		}
	}
	loadAxe(page, axe)
	for _, look := range checkedLooks {
		look.wear(page)
		for _, violation := range violations(page) {
			t.Errorf("%s, %s: %s", look.name, name, violation)
		}
		if width := browsertest.Eval[int64](page, "document.documentElement.scrollWidth"); width > look.viewport.Width {
			t.Errorf("%s, %s: the page is %d pixels wide", look.name, name, width)
		}
	}
}

func TestEveryPageIsAccessible(t *testing.T) {
	t.Parallel()
	axe := axeSource(t)
	console, password := startDemo(t)
	page := browse(t, browsertest.Options{}, console, "erin", "erin-password")
	wantShown(t, page, "h1", "You need a scope")
	inspect(t, page, axe, "without-a-scope")
	page.Follow("main a")
	inspect(t, page, axe, "login")
	signInAt(page, "admin", password)
	for _, stop := range tour {
		page.Open(console + stop.path)
		for _, selector := range stop.clicks {
			page.Follow(selector)
		}
		inspect(t, page, axe, stop.name)
	}
	browsertest.Eval[bool](page, `!!document.querySelector("main").appendChild(document.createElement("input"))`)
	if len(violations(page)) == 0 {
		t.Error("axe-core does not notice a field without a label")
	}
}
