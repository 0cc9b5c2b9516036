package server

import (
	"context"
	"maps"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/accounts"
	"github.com/postern-auth/postern/server/internal/accounts/profile"
	"github.com/postern-auth/postern/server/internal/accounts/routes"
	"github.com/postern-auth/postern/server/internal/connected"
	"github.com/postern-auth/postern/server/internal/notify"
	"github.com/postern-auth/postern/server/internal/outbound"
	"github.com/postern-auth/postern/server/internal/pages"
)

func (s *Server) canNotify() bool { return len(s.notifiers()) > 0 }

// notifiers returns the configured ones and the plug-ins, by name.
func (s *Server) notifiers() map[string]identity.Notifier {
	notifiers := map[string]identity.Notifier{}
	if settings := s.config.SMTP; settings.Host != "" {
		notifiers["smtp"] = notify.SMTP{Settings: settings}
	}
	if settings := s.config.Notifications.Webhook; settings.URL != "" {
		notifiers["webhook"] = notify.Webhook{Settings: settings}
	}
	maps.Copy(notifiers, s.options.Plugins.Notifiers)
	return notifiers
}

// accountRoutes also starts the delivery of mail, which runs until background ends.
func (s *Server) accountRoutes(background context.Context, browser *pages.Pages) ([]web.Route, error) {
	mailer, err := notify.New(notify.Options{
		Store: s.store, Notifiers: s.notifiers(), TemplateDir: s.config.Notifications.TemplateDir, EnterZone: s.tenancy.EnterZone, Logger: s.logger,
	})
	if err != nil {
		return nil, err
	}
	flows := accounts.New(accounts.Options{
		Store: s.store, Users: s.users, Groups: s.groups, Hasher: s.hasher, Clients: s.clients, Sources: s.sources, Mailer: mailer,
		Chain: s.chain, NewChain: s.newChain, EnterZone: s.tenancy.EnterZone, Logger: s.logger,
	})
	connections := connected.New(connected.Options{
		Store: s.store, Chain: s.chain, Clients: s.clients, Plugins: s.options.Plugins.ConnectedProviders, Outbound: outbound.Client(s.config.Outbound),
		Logger: s.logger,
	})
	if mailer.Enabled() {
		s.chores.Go(func() { mailer.Run(background) })
		s.chores.Go(func() { flows.Run(background) })
	}
	return slices.Concat(
		routes.New(flows, browser),
		connected.Routes(connections, browser),
		profile.Routes(profile.Options{Store: s.store, Clients: s.clients, Tokens: s.tokenAdmin(), Accounts: flows, Connected: connections, Browser: browser}),
	), nil
}
