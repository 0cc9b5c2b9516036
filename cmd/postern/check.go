package main

import (
	"encoding/json"
	"errors"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/postern-auth/postern/server"
)

func newCheckCommand() *cobra.Command {
	var (
		instance        instanceFlags
		offline, asJSON bool
	)
	command := &cobra.Command{
		Use:   "check",
		Short: "Validate the configuration, then try the database and each directory",
		Long: "Validate the configuration, then try the database, each directory and each mapped group.\n" +
			"It creates and changes nothing. The exit status is 1 if any part fails; warnings do not count.",
		Example: "  postern check --config uaa.yml",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			options, err := instance.options(command)
			if err != nil {
				return err
			}
			if instance.configFile == "" {
				return errors.New("name the file to check with --config")
			}
			// The findings say all that the log would.
			options.Logger = slog.New(slog.DiscardHandler)
			report := command.Printf
			if asJSON {
				report = command.PrintErrf
				encoder := json.NewEncoder(command.OutOrStdout())
				encoder.SetIndent("", "  ")
				encoder.SetEscapeHTML(false)
				if err := encoder.Encode(options.Config); err != nil {
					return err
				}
			}
			return printFindings(report, server.Check(command.Context(), options, offline))
		},
	}
	instance.register(command)
	command.Flags().BoolVar(&offline, "offline", false, "connect to nothing")
	command.Flags().BoolVar(&asJSON, "json", false, "print the effective settings, with secrets masked")
	return command
}

func printFindings(report func(format string, args ...any), findings []server.Finding) error {
	var verdict error
	for _, finding := range findings {
		for _, warning := range finding.Warnings {
			report("warning  %s\n", warning)
		}
		if finding.Err != nil {
			report("failed   %s: %v\n", finding.Subject, finding.Err)
			verdict = errors.New("the check failed")
		} else {
			report("ok       %s\n", finding.Subject)
		}
	}
	return verdict
}
