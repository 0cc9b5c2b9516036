package accounts_test

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
	"github.com/postern-auth/postern/server"
)

func TestSMTPSecurity(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, users("kim"))
	db := openDatabase(t, s)
	for name, c := range map[string]struct {
		offered  transport
		settings string
		trusted  bool
		// refusal is what the log says instead of a delivery.
		refusal string
	}{
		"STARTTLS":                    {startTLS, "starttls: true, password: mail-secret", true, ""},
		"implicit TLS":                {implicitTLS, "implicitTLS: true, password: mail-secret", true, ""},
		"STARTTLS is not offered":     {plainText, "starttls: true, password: mail-secret", false, "does not support STARTTLS"},
		"the certificate is unknown":  {startTLS, "starttls: true, password: mail-secret", false, "unknown authority"},
		"the password is wrong":       {startTLS, "starttls: true, password: mail-typo", true, "Authentication failed"},
		"the password would be clear": {plainAfar, "password: mail-secret", false, "unencrypted connection"},
	} {
		box := startMailbox(t, c.offered)
		if c.trusted {
			c.settings += ", caFile: " + box.caFile
		}
		s.Options.Config = []string{users("kim"), smtpAt(box.Addr), "smtp: {user: postern, " + c.settings + "}"}
		s.Restart(t)
		askReset(t, s, "kim")
		if c.refusal == "" {
			if got := box.take(t, "kim@mail.test"); !got.Encrypted || got.User != "postern" {
				t.Errorf("%s: encrypted %v, user %q", name, got.Encrypted, got.User)
			}
			db.drain(t)
		} else {
			rig.Eventually(t, "the log says "+c.refusal, func() bool { return strings.Contains(s.Log(), c.refusal) })
			s.Stop()
			db.change(t, "DELETE FROM outbox")
		}
		if box.count("kim@mail.test") > 0 {
			t.Errorf("%s: a mail too many was sent", name)
		}
		db.change(t, "DELETE FROM request_counts")
	}
	if strings.Contains(s.Log(), "mail-secret") {
		t.Error("the password was logged")
	}
}

func TestMailOutlastsADeadServerAndARestart(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, url string) {
		silent, box := testenv.Silent(t), startMailbox(t, plainText)
		s := rig.StartWith(t, rig.Options{Database: url, Config: []string{users("kim", "late"), smtpAt(silent.Addr)}})
		db := openDatabase(t, s)
		askReset(t, s, "late")
		rig.Eventually(t, "the first mail hangs", func() bool { return silent.Open() == 1 })
		db.change(t, "UPDATE outbox SET expires = 1 WHERE queue = 'notify smtp'")
		askReset(t, s, "kim").WantText(t, "Check your email")
		rig.Eventually(t, "the second mail hangs", func() bool { return silent.Open() == 2 })
		s.Stop()
		rig.Eventually(t, "the connections are closed", func() bool { return silent.Open() == 0 })
		atRest := db.text(t, "SELECT sealed_payload FROM outbox WHERE expires > 1 AND queue = 'notify smtp'")
		if decoded, _ := base64.RawStdEncoding.DecodeString(atRest[strings.Index(atRest, ":")+1:]); strings.Contains(atRest+string(decoded), "code=") {
			t.Errorf("the link is readable at rest: %s", atRest)
		}

		flaky := testenv.Proxy(t, box.Addr)
		flaky.Cut()
		s.Options.Config[1] = smtpAt(flaky.Addr)
		s.Restart(t)
		rig.Eventually(t, "a try fails", func() bool { return strings.Contains(s.Log(), "will be tried again") })
		flaky.Mend(t)
		s.NewVisitor(t).Open(t, box.take(t, "kim@mail.test").link()).WantText(t, "Choose a new password")

		invite(t, s, rig.Admin, "", "nobody@unknown.test")
		rig.Eventually(t, "only the expired mail is left", func() bool { return db.text(t, "SELECT MAX(expires) FROM outbox") == "1" })
		if box.count("late@mail.test") > 0 {
			t.Error("a mail was sent after its link had expired")
		}
	})
}

func TestInstancesShareTheOutboxAndTheLimits(t *testing.T) {
	t.Parallel()
	box := startMailbox(t, plainText)
	options := rig.Options{Database: pgtest.Shared(t).NewDatabase(t), Config: []string{users("kim"), smtpAt(box.Addr)}}
	instances := []*rig.Server{rig.StartWith(t, options), rig.StartWith(t, options)}
	var invitees []string
	for i := range 40 {
		invitees = append(invitees, fmt.Sprintf("guest%d@mail.test", i))
	}
	invite(t, instances[0], rig.Admin, "", invitees...)
	for i := range 30 {
		askReset(t, instances[i%2], "kim").WantText(t, "Check your email")
	}
	askReset(t, instances[0], "nobody").Page.Want(t, http.StatusTooManyRequests)

	db := openDatabase(t, instances[0])
	db.drain(t)
	if got := box.count("kim@mail.test"); got != 5 {
		t.Errorf("one account got %d mails", got)
	}
	for _, invitee := range invitees {
		if got := box.count(invitee); got != 1 {
			t.Errorf("%s got %d mails", invitee, got)
		}
	}
	db.change(t, "UPDATE request_counts SET expires = 1")
	askReset(t, instances[1], "kim")
	rig.Eventually(t, "the limits have lapsed", func() bool { return box.count("kim@mail.test") == 6 })
}

type notifierFunc func(context.Context, identity.Notification) error

func (f notifierFunc) Notify(ctx context.Context, n identity.Notification) error { return f(ctx, n) }

func TestWebhookAndPlugins(t *testing.T) {
	t.Parallel()
	const secret = "a-secret-of-some-length"
	hooked, plugged, release := make(chan identity.Notification, 8), make(chan identity.Notification, 8), make(chan struct{})
	t.Cleanup(func() { close(release) })
	var hookCalls, pluginCalls atomic.Int32
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		mac := hmac.New(sha256.New, []byte(secret))
		mac.Write([]byte(r.Header.Get("Webhook-Id") + "." + r.Header.Get("Webhook-Timestamp") + "." + string(body)))
		sent, _ := strconv.ParseInt(r.Header.Get("Webhook-Timestamp"), 10, 64)
		var notification identity.Notification
		if r.Header.Get("Webhook-Signature") != "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)) ||
			time.Since(time.Unix(sent, 0)).Abs() > time.Minute || json.Unmarshal(body, &notification) != nil {
			t.Errorf("the webhook got %v %s", r.Header, body)
		}
		if hooked <- notification; hookCalls.Add(1) == 1 {
			w.WriteHeader(http.StatusBadGateway)
		}
	}))
	defer hook.Close()
	s := rig.StartWith(t, rig.Options{
		Config: []string{users("kim"), fmt.Sprintf("notifications.webhook: {url: %s, secret: %s}", hook.URL, secret)},
		Customize: func(options *server.Options) {
			options.Plugins.Notifiers = map[string]identity.Notifier{
				"stuck": notifierFunc(func(context.Context, identity.Notification) error { <-release; return nil }),
				"panicky": notifierFunc(func(_ context.Context, notification identity.Notification) error {
					if pluginCalls.Add(1) == 1 {
						panic(notification.Link)
					}
					plugged <- notification
					return nil
				}),
			}
		},
	})
	askReset(t, s, "kim")
	rig.Eventually(t, "both were tried again", func() bool { return len(hooked) == 2 && len(plugged) == 1 })
	first := <-hooked
	if first != <-hooked || first != <-plugged || first.Kind != identity.NotifyPasswordReset || first.To != "kim@mail.test" {
		t.Errorf("the notifications differ from %+v, or it is wrong", first)
	}
	s.NewVisitor(t).Open(t, first.Link).WantText(t, "Choose a new password")
	if strings.Contains(s.Log(), first.Link) {
		t.Error("the link was logged")
	}
}

func TestOverriddenTemplatesKeepUsersTextAsText(t *testing.T) {
	t.Parallel()
	box, dir := startMailbox(t, plainText), t.TempDir()
	write := func(name, content string) {
		testenv.Require(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	write("password_reset.txt", "\uFEFF{{define \"subject\"}}Für {{.FullName}}{{end}}\r\nHallo\r\n{{.Link}}\r\n")
	write("password_reset.html", `{{template "top" .}}{{.FullName}}{{template "link" .}}`)
	s := rig.Start(t, users("kim"), smtpAt(box.Addr), "notifications.templateDir: "+dir)
	openDatabase(t, s).change(t, "UPDATE users SET given_name = $1", "<b>Kim</b>\r\nBcc: x@mail.test")
	askReset(t, s, "kim")
	got := box.take(t, "kim@mail.test")
	if got.Subject != "Für <b>Kim</b> Bcc: x@mail.test Person" || got.Header.Get("Bcc") != "" || !strings.HasPrefix(got.Text, "Hallo\r\nhttp") ||
		!strings.Contains(got.HTML, "&lt;b&gt;Kim") || !strings.Contains(got.HTML, `href="`+got.link()) {
		t.Errorf("the mail is %+v", got)
	}

	write("invitation.html", "{{.Lnik}}")
	if err := s.TryRestart(t); err == nil || !strings.Contains(err.Error(), filepath.Join(dir, "invitation.html")) {
		t.Errorf("the start gave %v", err)
	}
}
