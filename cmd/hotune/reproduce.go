package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/report"
)

// reproduce holds the flags of "hotune reproduce".
type reproduce struct{ dir string }

func reproduceCommand() *cobra.Command {
	var r reproduce
	c := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every notebook, and write their pages and the paper's figures",
		Args:  cobra.NoArgs,
		RunE:  untilInterrupted(r.run),
	}
	c.Flags().StringVarP(&r.dir, "output", "o", "report", "the `folder` to write to")
	return c
}

func (r *reproduce) run(ctx context.Context, c *cobra.Command, _ []string) error {
	if r.dir == "" {
		return usagef("-o cannot be empty")
	}
	if err := checkOutputFolder(r.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(r.dir, 0o777); err != nil {
		return err
	}
	if err := checkOutputs(nil, report.ReproducedFiles(r.dir)...); err != nil {
		return err
	}
	bar := newProgress(c)
	chapters, err := report.Reproduce(ctx, r.dir, func(done, total int) {
		bar.update("cells", done, total)
	})
	bar.clear()
	if err != nil {
		return err
	}
	for _, chapter := range chapters {
		warnAbout(c, chapter.Name, chapter.Warnings)
	}
	fmt.Fprintln(c.OutOrStdout(), filepath.Join(r.dir, "index.html"))
	return nil
}
