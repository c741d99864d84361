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

// kernelSpec is the file kernel.json, which tells Jupyter how to start a kernel.
type kernelSpec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env,omitempty"`
}

// newKernelSpec describes a Go kernel that argv starts.
func newKernelSpec(displayName string, argv ...string) kernelSpec {
	return kernelSpec{
		Argv:          argv,
		DisplayName:   displayName,
		Language:      "go",
		InterruptMode: "message",
	}
}

// kernel sets up the kernel that is wanted. If neither is, it tries GoNB and falls
// back on the built-in one.
func (in installer) kernel(ctx context.Context, wanted string) (kernelSpec, error) {
	if wanted == Builtin {
		return builtinKernel()
	}
	spec, err := in.gonb(ctx)
	if err == nil || ctx.Err() != nil {
		return spec, err
	}
	if wanted == GoNB {
		return spec, fmt.Errorf("GoNB could not be set up (try --kernel builtin): %w", err)
	}
	fmt.Fprintf(in.progress, "GoNB could not be set up: %v.\n", err)
	fmt.Fprintln(in.progress, "Using the built-in kernel, which runs the same notebooks "+
		"but has no completion or widgets.")
	return builtinKernel()
}

func builtinKernel() (kernelSpec, error) {
	self, err := os.Executable()
	if err != nil {
		return kernelSpec{}, err
	}
	return newKernelSpec(kernel.DisplayName, self, "kernel", "{connection_file}"), nil
}

// gonb finds or installs GoNB and the tools that it calls. It can do without gopls.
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
	path := []string{"${PATH}", filepath.Dir(goimports)} // Jupyter expands the variable.
	gopls, err := in.goTool(ctx, "gopls", goplsPackage)
	if err != nil {
		fmt.Fprintf(in.progress, "GoNB will have no completion: %v.\n", err)
	} else {
		path = append(path, filepath.Dir(gopls))
	}
	spec := newKernelSpec("Go (gonb)", gonb, "--kernel", "{connection_file}")
	spec.Env = map[string]string{"PATH": strings.Join(path, string(filepath.ListSeparator))}
	return spec, nil
}

// joinLibrary makes GoNB start every notebook with the library in its Go workspace,
// where the go command takes it from instead of downloading it. It may put a link in
// the folder scratch.
func joinLibrary(ctx context.Context, spec *kernelSpec, library, scratch string) error {
	if strings.Contains(library, ",") { // GoNB would take it for two paths.
		link := filepath.Join(scratch, "library")
		if err := os.Symlink(library, link); err != nil {
			return err
		}
		library = link
	}
	spec.Argv = append(spec.Argv, "--go_work", library)
	spec.Env["GOWORK"] = "" // The user's own setting would hide that workspace.
	// A workspace refuses -mod=mod. Of two such flags, the later one counts.
	flags := outputOf(ctx, "go", "env", "GOFLAGS")
	if strings.Contains(flags, "-mod=") {
		spec.Env["GOFLAGS"] = flags + " -mod=readonly"
	}
	return nil
}
