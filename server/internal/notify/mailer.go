// Package notify words messages to users and hands them, through the outbox,
// to each notifier. It has the two built-in ones, SMTP and a webhook.
package notify

import (
	"context"
	"log/slog"
	"net/mail"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/notify/outbox"
	"github.com/postern-auth/postern/store"
)

// parallelSends keeps one slow recipient from holding up the others.
const parallelSends = 4

// Options are the parts of a Mailer.
type Options struct {
	Store *store.Store
	// Notifiers each get every message. Their names are stored with it.
	Notifiers map[string]identity.Notifier
	// TemplateDir, if set, holds templates that replace the built-in ones.
	TemplateDir string
	EnterZone   func(ctx context.Context, zoneID string) (context.Context, error)
	Logger      *slog.Logger
}

// Mailer sends messages without making its callers wait.
type Mailer struct {
	templates wordings
	// Each notifier has a queue, so that one's failure repeats nothing on another.
	queues []*outbox.Queue[identity.Notification]
}

// New returns a Mailer, or an error that names a broken template.
func New(options Options) (*Mailer, error) {
	templates, err := loadWordings(options.TemplateDir)
	if err != nil {
		return nil, err
	}
	m := &Mailer{templates: templates}
	for name, notifier := range options.Notifiers {
		m.queues = append(m.queues, outbox.New(outbox.Options[identity.Notification]{
			Store: options.Store, Name: "notify " + name, Workers: parallelSends,
			EnterZone: options.EnterZone, Work: notifier.Notify, Logger: options.Logger,
		}))
	}
	return m, nil
}

// Enabled reports whether there is any notifier.
func (m *Mailer) Enabled() bool { return len(m.queues) > 0 }

// Message is what to tell a user.
type Message struct {
	Kind identity.NotificationKind
	User identity.User
	To   string
	Link string
	// Lifetime is how long the link works, and the message is worth sending.
	Lifetime time.Duration
}

// Send stores a message, within the context's transaction. Call Wake after the commit.
func (m *Mailer) Send(ctx context.Context, message Message) error {
	notification := identity.Notification{
		ID: uuid.NewString(), Kind: message.Kind, ZoneID: identity.ZoneOf(ctx).ID, UserID: message.User.ID, UserName: message.User.Name,
		To: message.To, Link: message.Link, Expires: time.Now().Add(message.Lifetime).UTC().Truncate(time.Second),
	}
	data := templateData{
		Brand: web.Brand(ctx), Site: web.SiteOf(ctx).URL, UserName: message.User.Name, FullName: message.User.FullName(),
		Email: message.User.Email, To: message.To, Link: message.Link, Expires: notification.Expires,
	}
	if err := m.templates[message.Kind].render(data, &notification); err != nil {
		return err
	}
	for _, queue := range m.queues {
		if err := queue.Add(ctx, notification, notification.Expires); err != nil {
			return err
		}
	}
	return nil
}

// Wake starts on the messages that were just committed.
func (m *Mailer) Wake() {
	for _, queue := range m.queues {
		queue.Wake()
	}
}

// Run delivers messages until the context ends.
func (m *Mailer) Run(ctx context.Context) {
	var running sync.WaitGroup
	for _, queue := range m.queues {
		running.Go(func() { queue.Run(ctx) })
	}
	running.Wait()
}

// IsAddress reports whether text is one email address and nothing else.
func IsAddress(text string) bool {
	const longest = 254 // RFC 5321 §4.5.3.1.3, less the angle brackets.
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.Address == text && len(text) <= longest
}
