package manual_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/server"
)

var (
	// The make targets would run this test again.
	notRun  = regexp.MustCompile(`^(make test|make bench|git clone)\b|^#|^$`)
	serving = regexp.MustCompile(`^postern (demo|serve)\b`)
)

// reader follows the README, in a folder that has its uaa.yml.
type reader struct {
	dir string
	// latest is the server that was started last.
	latest *rig.Process
	// printed is the output of each command that ended.
	printed map[string]string
}

func TestTheREADMEWorksAsWritten(t *testing.T) {
	t.Parallel()
	_, err := testenv.FindProgram("curl", "curl")
	testenv.Require(t, err)
	readme := readPage(t, "README.md")
	r := reader{dir: t.TempDir(), printed: map[string]string{}}
	r.saveConfig(t, readme.block(t, "yaml"))
	for line := range strings.Lines(strings.ReplaceAll(strings.Join(readme.blocks["sh"], ""), "\\\n", "")) {
		if line = strings.TrimSpace(line); !notRun.MatchString(line) {
			r.run(t, line)
		}
	}

	tokens := rig.Decode[rig.Tokens](t, rig.Reply{Body: r.output(t, "curl")})
	if !slices.Contains(rig.ClaimsOf(t, tokens.ID).Roles, "engineering") || !tokens.Has("wiki.write") {
		t.Errorf("the demo gave roles %v and scopes %q", rig.ClaimsOf(t, tokens.ID).Roles, tokens.Scope)
	}
	if checked := r.output(t, "postern check"); strings.Contains(checked, "warning") {
		t.Errorf("check warns:\n%s", checked)
	}
	if explained := r.output(t, "postern explain"); !regexp.MustCompile(`wiki\.write +mapped from cn=engineering`).MatchString(explained) {
		t.Errorf("explain does not trace the mapping:\n%s", explained)
	}

	wiki := rig.Client{ID: "wiki", Secret: wikiSecret}
	alice := r.latest.NewVisitor(t).Authorize(t, "client_id", wiki.ID, "redirect_uri", rig.Callback).SignIn(t, "alice", ldaptest.DefaultPassword)
	code := alice.Submit(t, "user_oauth_approval", "true").Answer(t).Get("code")
	if served := r.latest.Grant(t, wiki, "authorization_code", "code", code, "redirect_uri", rig.Callback).Tokens(t); !served.Has("wiki.write") {
		t.Errorf("the server gave the scopes %q", served.Scope)
	}
	alice.Open(t, "/admin").WantText(t, "<h1>Mappings")
}

// saveConfig puts in the names of a directory where alice is in engineering and admins.
func (r *reader) saveConfig(t *testing.T, shown string) {
	t.Helper()
	directory := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{Quiet: true})
	alice := directory.AddPerson(t, ldaptest.Person{Name: "alice"})
	for _, name := range []string{"engineering", "admins"} {
		directory.AddGroup(t, ldaptest.Group{Name: name, Members: []string{alice.DN}})
	}
	file := localize(t, shown,
		"ldaps://ldap.example.com", directory.TLSURL, "dc=example,dc=com", ldaptest.Suffix,
		"https://wiki.example.com/callback", rig.Callback,
		"${LDAP_PASSWORD}", ldaptest.SearchPassword, "${WIKI_SECRET}", wikiSecret)
	rig.WriteFile(t, r.dir, "uaa.yml", fmt.Sprintf("%s---\nldap.ssl.caFile: %q\n", file, directory.CAFile))
}

func (r *reader) run(t *testing.T, line string) {
	t.Helper()
	// It is the same program, without the seconds that linking it again would take.
	line = strings.Replace(line, "go run ./cmd/postern ", "postern ", 1)
	if serving.MatchString(line) {
		r.latest = rig.Spawn(t, r.dir, testenv.FreePort(t), strings.Fields(line)[1:]...)
		return
	}
	var address string
	if r.latest != nil {
		address = r.latest.Addr
	}
	bin := filepath.Dir(rig.Binary(t))
	shell := exec.CommandContext(t.Context(), "sh", "-c", localize(t, line, server.DefaultListen, address))
	shell.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "no_proxy=*",
		// With the flag that rig.Binary used, go install finds its work done.
		"GOBIN="+bin, "GOFLAGS="+os.Getenv("GOFLAGS")+" -ldflags=-s")
	if shell.Dir = r.dir; strings.HasPrefix(line, "go ") {
		shell.Dir = repository
	}
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, output)
	}
	r.printed[line] = string(output)
}

func (r *reader) output(t *testing.T, command string) string {
	t.Helper()
	for line, output := range r.printed {
		if strings.HasPrefix(line, command) {
			return output
		}
	}
	t.Fatalf("the README has no %s line", command)
	return ""
}
