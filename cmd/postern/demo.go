package main

import (
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/internal/demo"
	"github.com/postern-auth/postern/server"
)

func newDemoCommand() *cobra.Command {
	var listen string
	command := &cobra.Command{
		Use:   "demo",
		Short: "Run with a throwaway database, a built-in LDAP directory and a sample app",
		Long: "Run with a throwaway database, a built-in LDAP directory and a sample app, on loopback only.\n" +
			"It prints who can log in and what to open. Nothing is kept when it ends.",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			logger := newLogger(command.ErrOrStderr(), config.Logging{Level: slog.LevelWarn})
			return demo.Run(command.Context(), demo.Options{Listen: listen, Out: command.OutOrStdout(), Logger: logger})
		},
	}
	command.Flags().StringVar(&listen, "listen", server.DefaultListen, "the loopback `address` to listen on")
	return command
}
