package server

import (
	"context"
	"fmt"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/certificate"
)

func (s *Server) tendDatabase(background context.Context) {
	s.every(background, s.options.purgeInterval, "purge expired rows", func(ctx context.Context) error {
		_, err := s.store.Purge(ctx, s.config.Audit.Retention)
		return err
	})
	s.every(background, 5*time.Second, "refresh the database's statistics", s.store.RefreshStatistics)
}

// every runs a chore until the server closes, and logs the first of each run of failures.
func (s *Server) every(background context.Context, interval time.Duration, name string, chore func(context.Context) error) {
	s.chores.Go(func() {
		for failing := false; ; {
			select {
			case <-background.Done():
				return
			case <-time.After(interval):
			}
			// A connection that has gone silent must not stop all later rounds.
			round, cancel := context.WithTimeout(background, time.Minute)
			err := chore(round)
			cancel()
			if err != nil && !failing && background.Err() == nil {
				s.logger.WarnContext(background, "a chore failed", "chore", name, "error", err)
			}
			failing = err != nil
		}
	})
}

func (s *Server) watchCertificate(background context.Context) (err error) {
	if s.config.TLS.CertFile == "" {
		return nil
	}
	if s.certificate, err = certificate.Load(s.config.TLS, s.logger); err != nil {
		return err
	}
	s.metrics.WatchCertificate(s.certificate.Expires)
	s.chores.Go(func() { s.certificate.Watch(background) })
	return nil
}

// checkDirectories follows checkOnStartup. A check that can only warn runs in
// the background, so that a dead directory does not hold up local users.
func (s *Server) checkDirectories(ctx, background context.Context) error {
	ctx, err := s.tenancy.EnterZone(ctx, identity.DefaultZoneID)
	if err != nil {
		return err
	}
	directories, err := s.sources.Directories(ctx)
	if err != nil {
		return err
	}
	for _, directory := range directories {
		origin := directory.Provider.Origin
		switch directory.Settings.CheckOnStartup {
		case config.CheckOff:
		case config.CheckFail:
			if err := directory.Check(ctx); err != nil {
				return fmt.Errorf("directory %s: %w", origin, err)
			}
		default:
			s.chores.Go(func() {
				if err := directory.Check(background); err != nil && background.Err() == nil {
					s.logger.WarnContext(background, "the directory failed its check", "origin", origin, "error", err)
				}
			})
		}
	}
	return nil
}
