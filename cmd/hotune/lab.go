package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/kernel"
	"github.com/hotune/hotune/cmd/hotune/internal/lab"
)

func labCommand() *cobra.Command {
	var options lab.Options
	run := func(ctx context.Context, c *cobra.Command, args []string) error {
		if len(args) == 1 {
			options.Path = args[0]
		}
		options.Progress = c.ErrOrStderr()
		options.Ready = func(url string) { fmt.Fprintln(c.OutOrStdout(), url) }
		return lab.Run(ctx, options)
	}
	c := &cobra.Command{
		Use:   "lab [DIR | NOTEBOOK]",
		Short: "Set up JupyterLab and open the lessons or a notebook of your own",
		Long: "Open the checkout or working copy that DIR is in, or else write a new one there " +
			"(by default in ./hotune-notebooks). " +
			"A NOTEBOOK, which ends in .ipynb, is opened where it is, and made if it is new. " +
			"Whatever is missing of JupyterLab and GoNB is installed in your cache folder.",
		Args: cobra.MaximumNArgs(1),
		RunE: untilInterrupted(run),
	}
	flags := c.Flags()
	flags.Func("kernel", "the `kernel`: gonb or builtin (default: gonb where it can be installed)",
		oneOf(&options.Kernel, lab.GoNB, lab.Builtin))
	flags.IntVar(&options.Port, "port", 0,
		"listen on this port of 127.0.0.1 (default: any free one)")
	flags.BoolVar(&options.NoBrowser, "no-browser", false, "only print the address")
	return c
}

func kernelCommand() *cobra.Command {
	run := func(ctx context.Context, _ *cobra.Command, args []string) error {
		return kernel.Serve(ctx, args[0])
	}
	return &cobra.Command{
		Use:    "kernel CONNECTION_FILE",
		Short:  "Serve the built-in Jupyter kernel; Jupyter runs this",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE:   untilInterrupted(run),
	}
}
