package server

import (
	"context"
	"fmt"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/certificate"
)

const purgeInterval = time.Minute

func (s *Server) purgeRegularly(ctx context.Context) {
	ticker := time.NewTicker(purgeInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// A connection that has gone silent must not stop all later rounds.
		round, cancel := context.WithTimeout(ctx, purgeInterval)
		if _, err := s.store.Purge(round, s.config.Audit.Retention); err != nil && ctx.Err() == nil {
			s.logger.WarnContext(ctx, "could not purge all expired rows", "error", err)
		}
		cancel()
	}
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
