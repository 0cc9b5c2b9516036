package accounts_test

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"mime"
	"mime/multipart"
	"net"
	"net/mail"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

type transport string

const (
	plainText   transport = "plain"
	startTLS    transport = "starttls"
	implicitTLS transport = "implicitTLS"
	// plainAfar is at a loopback address that does not count as localhost.
	plainAfar transport = "plain, afar"
)

// letter is a mail as it arrived.
type letter struct {
	Header              mail.Header
	Subject, Text, HTML string
	Encrypted           bool
	// User is who the sender authenticated as.
	User string
}

var linkPattern = regexp.MustCompile(`http\S+\?code=\w+`)

func (l letter) link() string { return linkPattern.FindString(l.Text) }

// mailbox is an SMTP server on loopback. It knows nobody at unknown.test.
type mailbox struct {
	Addr   string
	caFile string

	mu      sync.Mutex
	letters map[string][]letter
}

func startMailbox(t *testing.T, security transport) *mailbox {
	t.Helper()
	box := &mailbox{Addr: testenv.FreePort(t), letters: map[string][]letter{}}
	if security == plainAfar {
		box.Addr = strings.Replace(box.Addr, "127.0.0.1", "127.1.0.1", 1)
	}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) { return &session{box: box, conn: conn}, nil }))
	server.ErrorLog, server.AllowInsecureAuth = log.New(io.Discard, "", 0), true
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", box.Addr)
	testenv.Require(t, err)
	switch security {
	case startTLS:
		server.TLSConfig = box.certify(t)
	case implicitTLS:
		listener = tls.NewListener(listener, box.certify(t))
	}
	go server.Serve(listener) //nolint:errcheck // It ends with the test.
	t.Cleanup(func() { _ = server.Close() })
	return box
}

func (m *mailbox) certify(t *testing.T) *tls.Config {
	t.Helper()
	host, _, _ := net.SplitHostPort(m.Addr)
	ca, err := testenv.NewCA()
	testenv.Require(t, err)
	pair, err := ca.Issue(host)
	testenv.Require(t, err)
	certificate, err := tls.X509KeyPair([]byte(pair.Certificate), []byte(pair.Key))
	testenv.Require(t, err)
	m.caFile = filepath.Join(t.TempDir(), "ca.pem")
	testenv.Require(t, os.WriteFile(m.caFile, []byte(ca.PEM), 0o600))
	return &tls.Config{Certificates: []tls.Certificate{certificate}}
}

// smtpAt returns the configuration that sends mail to an address.
func smtpAt(address string) string {
	host, port, _ := net.SplitHostPort(address)
	return fmt.Sprintf("smtp: {host: %s, port: %s, from_address: 'Login <login@postern.test>'}", host, port)
}

func (m *mailbox) count(to string) int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.letters[to])
}

// take waits for a mail to the address, and removes it.
func (m *mailbox) take(t *testing.T, to string) letter {
	t.Helper()
	rig.Eventually(t, "a mail to "+to+" arrives", func() bool { return m.count(to) > 0 })
	m.mu.Lock()
	defer m.mu.Unlock()
	first := m.letters[to][0]
	m.letters[to] = m.letters[to][1:]
	return first
}

type session struct {
	box      *mailbox
	conn     *smtp.Conn
	user, to string
}

func (*session) Reset()                               {}
func (*session) Logout() error                        { return nil }
func (*session) Mail(string, *smtp.MailOptions) error { return nil }
func (*session) AuthMechanisms() []string             { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if password != "mail-secret" {
			return smtp.ErrAuthFailed
		}
		s.user = user
		return nil
	}), nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if s.to = to; strings.HasSuffix(to, "@unknown.test") {
		return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "no such mailbox"}
	}
	return nil
}

func (s *session) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	received := letter{Header: message.Header, User: s.user}
	_, received.Encrypted = s.conn.TLSConnectionState()
	if received.Subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject")); err != nil {
		return err
	}
	_, parameters, err := mime.ParseMediaType(message.Header.Get("Content-Type"))
	if err != nil {
		return err
	}
	parts := multipart.NewReader(message.Body, parameters["boundary"])
	for _, body := range []*string{&received.Text, &received.HTML} {
		part, err := parts.NextPart()
		if err != nil {
			return errors.Join(errors.New("expected text and HTML"), err)
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return err
		}
		*body = string(content)
	}
	s.box.mu.Lock()
	defer s.box.mu.Unlock()
	s.box.letters[s.to] = append(s.box.letters[s.to], received)
	return nil
}
