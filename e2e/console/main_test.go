// These tests use the admin console: in Chromium, and as a plain visitor.
package console_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/browsertest"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const password = "console-pass-1"

// staff configures local users, each given as name|groups.
func staff(users ...string) string {
	text := "scim:\n  users:\n"
	for _, user := range users {
		name, groups, _ := strings.Cut(user, "|")
		text += fmt.Sprintf("    - %s|%s|%[1]s@t.test|Test|Person|%[3]s\n", name, password, groups)
	}
	return text
}

// operator is someone signed in to the console.
type operator struct {
	*rig.Visitor
	csrf string
}

var csrfField = regexp.MustCompile(`name="X-Uaa-Csrf" value="([^"]+)"`)

func signIn(t testing.TB, server *rig.Endpoint, name string) operator {
	t.Helper()
	visitor := server.NewVisitor(t).Open(t, "/admin")
	csrf := csrfField.FindStringSubmatch(visitor.Page.Body)[1]
	return operator{visitor.SignIn(t, name, password), csrf}
}

// post sends a form with just these fields, and follows where that leads.
func (o operator) post(t testing.TB, path string, pairs ...string) *rig.Visitor {
	t.Helper()
	o.Location = o.Location.ResolveReference(&url.URL{Path: path})
	o.Page = o.Do(t, rig.Request{Path: path, Form: rig.Form(append(pairs, "X-Uaa-Csrf", o.csrf)...)})
	if next := o.Page.Header.Get("Location"); next != "" {
		return o.Open(t, next)
	}
	return o.Visitor
}

// find returns the first group of a pattern in the page.
func (o operator) find(t testing.TB, pattern string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(o.Page.Body)
	if match == nil {
		t.Fatalf("%s (status %d) has no %s: %s", o.Location, o.Page.Status, pattern, o.Page.Body)
	}
	return html.UnescapeString(match[1])
}

// lookUp opens the user or group of that name from its list, and returns its path.
func (o operator) lookUp(t testing.TB, list, name string) string {
	t.Helper()
	o.Open(t, "/admin/"+list+"?"+rig.Form("q", name).Encode())
	path := o.find(t, `href="(/admin/`+list+`/[^"]+)">`+regexp.QuoteMeta(html.EscapeString(name))+`<`)
	o.Open(t, path).Page.Want(t, http.StatusOK)
	return path
}

// wantProblem checks that a field is at fault.
func (o operator) wantProblem(t testing.TB, field, text string) {
	t.Helper()
	o.Page.Want(t, http.StatusUnprocessableEntity)
	if problem := o.find(t, `id="`+field+`-problem"[^>]*>([^<]*)`); !strings.Contains(problem, text) {
		t.Errorf("beside %s stands %q, want %q", field, problem, text)
	}
}

// wantEvents checks, through the API, all that the audit trail says a user did but log in.
func wantEvents(t *testing.T, server *rig.Server, actor string, want ...string) {
	t.Helper()
	query := rig.Form("filter", fmt.Sprintf(`actor.user_name eq %q and not (type sw "login.")`, actor), "sortOrder", "ascending")
	reply := server.Do(t, rig.Request{Path: "/audit-events?" + query.Encode(), Bearer: server.ClientToken(t, rig.Admin)}).Want(t, http.StatusOK)
	var got []string
	for _, event := range rig.Decode[struct{ Resources []auditEvent }](t, reply).Resources {
		got = append(got, event.Type)
		if event.ChangedBy == "" || event.ChangedBy != event.Actor.UserID || event.Address == "" {
			t.Errorf("%s does not name its user and address: %+v", event.Type, event)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the trail of %s has %v, want %v", actor, got, want)
	}
}

type auditEvent struct {
	Type, Address string
	ChangedBy     string `json:"changed_by"`
	Actor         struct {
		UserID string `json:"user_id"`
	}
}

// browse opens the console in Chromium.
func browse(t *testing.T, options browsertest.Options, console, name, password string) *browsertest.Page {
	t.Helper()
	page := browsertest.New(t, options)
	page.Open(console)
	signInAt(page, name, password)
	return page
}

func signInAt(page *browsertest.Page, name, password string) {
	page.Fill("#username", name)
	page.Fill("#password", password)
	page.Follow("#sign-in")
}

func wantShown(t *testing.T, page *browsertest.Page, selector string, texts ...string) {
	t.Helper()
	shown := strings.ToLower(page.Text(selector))
	for _, text := range texts {
		if !strings.Contains(shown, strings.ToLower(text)) {
			t.Fatalf("%s shows %q, want %q in it", selector, shown, text)
		}
	}
}
