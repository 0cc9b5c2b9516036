package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// lab is the machine's servers for one run.
type lab struct {
	settings
	dir      *testenv.TempDir
	postgres *pgtest.Server
	// base is Postern as it is built by default. rivals are measured beside it.
	base    *subject
	rivals  []*subject
	closers []func() error
	count   int
}

func newLab(ctx context.Context, s settings) (*lab, error) {
	dir, err := testenv.NewTempDir()
	if err != nil {
		return nil, err
	}
	postgres, err := pgtest.Start(ctx, pgtest.Options{Durable: true, Settings: []string{"shared_buffers=512MB", "max_connections=200"}})
	if err != nil {
		return nil, errors.Join(err, dir.Remove())
	}
	return &lab{settings: s, dir: dir, postgres: postgres, closers: []func() error{dir.Remove, postgres.Close}}, nil
}

func (l *lab) close() error {
	var errs []error
	for _, closer := range slices.Backward(l.closers) {
		errs = append(errs, closer())
	}
	return errors.Join(errs...)
}

func (l *lab) newCompany(ctx context.Context, users, groups int) (c company, err error) {
	c = company{users: users, groups: groups}
	if c.Server, err = ldaptest.StartOpenLDAP(ctx, ldaptest.OpenLDAPOptions{Seed: c.ldif(), Quiet: true, NoPasswordPolicy: true}); err == nil {
		l.closers = append(l.closers, c.Close)
	}
	return c, err
}

// newSubject returns a server that is not started yet. Its people are every
// step'th of the company's, and its database is a copy of like's, if given.
func (l *lab) newSubject(ctx context.Context, name string, c company, step int, like *subject) (*subject, error) {
	l.count++
	s := &subject{name: name, company: c, postgresPID: l.postgres.PID(), logFile: filepath.Join(l.dir.Path, fmt.Sprint(l.count, ".log"))}
	for user := 0; user < c.users; user += step {
		s.people = append(s.people, user)
	}
	l.closers = append(l.closers, s.stop)
	var errs [3]error
	s.address, errs[0] = freeAddress(ctx)
	s.metricsAddress, errs[1] = freeAddress(ctx)
	if s.database, errs[2] = l.postgres.CreateDatabase(ctx); errs[2] == nil && like != nil {
		s.database, errs[2] = copyDatabase(ctx, like.database, s.database)
	}
	return s, errors.Join(errs[:]...)
}

// launch starts a server with the configuration, whose file ends its arguments.
func (l *lab) launch(ctx context.Context, s *subject, config, binary string, arguments ...string) error {
	file := s.logFile + ".yml"
	binary, err := filepath.Abs(binary)
	if err := errors.Join(err, os.WriteFile(file, []byte(config), 0o600)); err != nil {
		return err
	}
	s.command = testenv.Command{Path: binary, Args: append(arguments, file), Dir: l.dir.Path}
	_, err = s.start(ctx)
	return err
}

func (l *lab) launchPostern(ctx context.Context, s *subject, binary, overrides string) error {
	s.dialect = posternDialect
	return l.launch(ctx, s, posternConfig(s)+"\n---\n"+overrides, binary, "serve", "--listen", s.address, "--config")
}

func (l *lab) launchDex(ctx context.Context, s *subject) error {
	s.dialect = dexDialect
	config, err := dexConfig(s)
	if err != nil {
		return err
	}
	return l.launch(ctx, s, config, l.dex, "serve")
}

func freeAddress(ctx context.Context) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

func execute(ctx context.Context, database string, statements ...string) error {
	connection, err := pgx.Connect(ctx, database)
	if err != nil {
		return err
	}
	for _, statement := range statements {
		if _, err = connection.Exec(ctx, statement); err != nil {
			break
		}
	}
	return errors.Join(err, connection.Close(ctx))
}

// copyDatabase needs the source to be unused, and a second database to work from.
func copyDatabase(ctx context.Context, source, beside string) (string, error) {
	from, fromErr := url.Parse(source)
	to, toErr := url.Parse(beside)
	if err := errors.Join(fromErr, toErr); err != nil {
		return "", err
	}
	to.Path += "_copy"
	return to.String(), execute(ctx, beside, fmt.Sprintf("CREATE DATABASE %s TEMPLATE %s", pgx.Identifier{to.Path[1:]}.Sanitize(), pgx.Identifier{from.Path[1:]}.Sanitize()))
}
