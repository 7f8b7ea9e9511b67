package cli

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
)

// completeFlags tells shells what each flag of a command takes. Cobra keeps such
// functions for ever, so the commands that parse stored jobs go without.
func completeFlags(cmd *cobra.Command, methods, transforms []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		var choices []string
		directive := cobra.ShellCompDirectiveNoFileComp
		kind, _ := pflag.UnquoteUsage(flag)
		switch {
		case kind == "" || kind == "file":
			return
		case kind == "folder":
			directive = cobra.ShellCompDirectiveFilterDirs
		case flag.Name == "method":
			choices = slices.Concat([]string{homsense.Auto}, methods)
		case flag.Name == "transform":
			choices = transforms
		case flag.Name == "estimate":
			choices = []string{"optimum", "likelihood"}
		case flag.Name == "family":
			choices = job.LinkFamilies()
		case flag.Name == "decimal":
			choices = []string{"point", "comma"}
		}
		// It fails only for a flag that is not there.
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(choices, directive))
	})
}
