package viz

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/hotune/hotune/internal/display"
	"github.com/hotune/hotune/internal/store"
)

// Displayable is anything that a notebook can show.
type Displayable interface {
	HTML() (string, error) // a self-contained fragment
	String() string        // the same as plain text, or a description
}

var (
	_ Displayable = (*Plot)(nil)
	_ Displayable = (*Figure)(nil)
	_ Displayable = (*Table)(nil)
	_ Displayable = (*Slider)(nil)
)

// Show displays each item below the running cell. Outside a notebook it prints a
// table, and writes anything else to a temporary file whose path it prints on
// standard error. A failure is reported there too.
func Show(items ...Displayable) {
	for _, item := range items {
		new(Live).show(item)
	}
}

// FiguresEnv names the environment variable that holds the folder for [ShowAs].
const FiguresEnv = "HOTUNE_FIGURES"

// ShowAs shows a plot or figure. Where [FiguresEnv] is set, as by "hotune run
// --figures", it also saves it there under the name as SVG, PNG, PDF and, if its
// series share their x values, CSV.
func ShowAs[T *Plot | *Figure](name string, item T) {
	f := asFigure(any(item).(Displayable))
	Show(f)
	if dir := os.Getenv(FiguresEnv); dir != "" {
		for _, extension := range []string{".svg", ".png", ".pdf", ".csv"} {
			if err := f.Save(filepath.Join(dir, filepath.Base(name)+extension)); !errors.Is(err, errNoTable) {
				complain(err)
			}
		}
	}
}

func asFigure(item Displayable) *Figure {
	if p, ok := item.(*Plot); ok {
		return Panels(1, p)
	}
	f, _ := item.(*Figure)
	return f
}

// Live is an output that is redrawn in place during a long run. The zero value is
// ready to use. Outside a notebook it rewrites one file.
type Live struct{ id, path string }

// Show displays the item in place of the one before.
func (l *Live) Show(item Displayable) {
	if l.id == "" {
		l.id = rand.Text()
	}
	l.show(item)
}

func (l *Live) show(item Displayable) {
	content, err := item.HTML()
	switch _, isTable := item.(*Table); {
	case err != nil:
	case display.InNotebook():
		err = display.Send(display.Message{ID: l.id, Data: map[string]string{"text/html": content, "text/plain": item.String()}})
	case isTable:
		fmt.Println(item)
	default:
		err = l.writeFile(item, content)
	}
	complain(err)
}

func (l *Live) writeFile(item Displayable, content string) error {
	f, extension := asFigure(item), ".svg"
	if f == nil {
		extension = ".html"
	}
	if filepath.Ext(l.path) != extension {
		l.path = filepath.Join(os.TempDir(), "hotune-"+rand.Text()[:10]+extension)
		fmt.Fprintf(os.Stderr, "viz: not in a notebook, so writing %q to %s\n", item, l.path)
	}
	if f != nil {
		return f.Save(l.path)
	}
	return store.WriteFile(l.path, []byte(`<!doctype html><meta charset="utf-8">`+content))
}

func complain(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "viz:", err)
	}
}
