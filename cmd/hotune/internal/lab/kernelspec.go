package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/kernel"
)

// The kernels that can be asked for. Asking for neither means GoNB if possible.
const (
	GoNB    = "gonb"
	Builtin = "builtin"
)

type kernelSpec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env,omitempty"`
}

func (in installer) kernel(ctx context.Context, wanted string) (kernelSpec, error) {
	if wanted != Builtin {
		spec, err := in.gonb(ctx)
		if err == nil || ctx.Err() != nil {
			return spec, err
		}
		if wanted == GoNB {
			return spec, fmt.Errorf("GoNB could not be set up (try --kernel builtin): %w", err)
		}
		fmt.Fprintf(in.progress, "GoNB could not be set up: %v.\nUsing the built-in kernel, which runs the same notebooks but has no completion or widgets.\n", err)
	}
	self, err := os.Executable()
	return kernelSpec{[]string{self, "kernel", "{connection_file}"}, kernel.DisplayName, "go", "message", nil}, err
}

func (in installer) gonb(ctx context.Context) (kernelSpec, error) {
	if runtime.GOOS == "windows" {
		return kernelSpec{}, errors.New("on Windows it runs only under WSL")
	}
	gonb, err := in.goTool(ctx, "gonb", gonbPackage)
	if err != nil {
		return kernelSpec{}, err
	}
	goimports, err := in.goTool(ctx, "goimports", goimportsPackage)
	if err != nil {
		return kernelSpec{}, err
	}
	path := []string{"${PATH}", filepath.Dir(goimports)} // Jupyter expands the variable
	if gopls, err := in.goTool(ctx, "gopls", goplsPackage); err != nil {
		fmt.Fprintf(in.progress, "GoNB will have no completion: %v.\n", err)
	} else {
		path = append(path, filepath.Dir(gopls))
	}
	env := map[string]string{"PATH": strings.Join(path, string(filepath.ListSeparator))}
	return kernelSpec{[]string{gonb, "--kernel", "{connection_file}"}, "Go (gonb)", "go", "message", env}, nil
}
