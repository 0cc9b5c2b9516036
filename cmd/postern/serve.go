package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/postern-auth/postern/server"
)

func newServeCommand() *cobra.Command {
	var (
		instance   instanceFlags
		listen     string
		drainDelay time.Duration
	)
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long: "Run the server until it is interrupted. It migrates the database and applies the configuration first.\n" +
			"If there is no client at all, it makes the client admin and prints its secret once.",
		Example: "  postern serve --config uaa.yml --data /var/lib/postern",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			options, err := instance.options(command)
			if err != nil {
				return err
			}
			options.Listen, options.DrainDelay = listen, drainDelay
			options.OnAdminCreated = func(clientID, secret string) {
				command.Printf("There was no client, so one was created. Its secret is shown only this once.\n\n  client id:     %s\n  client secret: %s\n\n", clientID, secret)
			}
			return server.Run(command.Context(), options)
		},
	}
	instance.register(command)
	command.Flags().StringVar(&listen, "listen", server.DefaultListen, "the `address` to listen on")
	command.Flags().DurationVar(&drainDelay, "drain-delay", 5*time.Second, "how long to keep serving after a stop signal while /readyz fails, if anything asks for /readyz")
	return command
}
