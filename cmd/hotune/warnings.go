package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func warn(c *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(c.ErrOrStderr(), "hotune: warning:", warning)
	}
}

// warnAbout prints warnings that start with the name of their file.
func warnAbout(c *cobra.Command, file string, warnings []string) {
	for _, warning := range warnings {
		warn(c, file+": "+warning)
	}
}

// warnIgnored warns of each of the flags that was given, though something overrides it.
func warnIgnored(c *cobra.Command, overriding string, flags ...string) {
	for _, name := range flags {
		if c.Flags().Changed(name) {
			warn(c, fmt.Sprintf("--%s has no effect with %s", name, overriding))
		}
	}
}

// warnEmpty warns of each of the flags that was given an empty name, as by an unset
// shell variable.
func warnEmpty(c *cobra.Command, flags ...string) {
	for _, name := range flags {
		if c.Flags().Lookup(name).Value.String() == "" {
			warnIgnored(c, "an empty name", name)
		}
	}
}

// warnOfFlagMistakes warns of a flag whose value a later one replaces, and of a flag that took
// the next flag for its value, as after an unset shell variable. The arguments are the
// whole command line, which cobra has accepted already.
func warnOfFlagMistakes(c *cobra.Command, args []string) {
	flags := pflag.NewFlagSet(c.Name(), pflag.ContinueOnError)
	flags.AddFlagSet(c.Flags())
	latest := map[string]string{}
	_ = flags.ParseAll(args, func(flag *pflag.Flag, value string) error { // sets no flag
		name, isLong := strings.CutPrefix(value, "--")
		if isLong && flags.Lookup(name) != nil {
			warn(c, fmt.Sprintf("--%s takes %q as its value, not as a flag", flag.Name, value))
		}
		earlier, repeated := latest[flag.Name]
		if repeated && earlier != value && !accumulates(flag) {
			warn(c, fmt.Sprintf("--%s is given again, so %q has no effect", flag.Name, earlier))
		}
		latest[flag.Name] = value
		return nil
	})
}

// accumulates reports whether each use of a flag adds to the ones before.
func accumulates(flag *pflag.Flag) bool {
	_, isList := flag.Value.(pflag.SliceValue)
	return isList || flag.Name == "ulags"
}

// warnOfOwnInput warns of an output column that is also given as one of the inputs.
func warnOfOwnInput(c *cobra.Command, inputs []string, outputs ...string) {
	for _, output := range outputs {
		if slices.Contains(inputs, output) {
			warn(c, fmt.Sprintf("the column %q is both an input and an output, "+
				"so it is used to predict itself", output))
		}
	}
}
