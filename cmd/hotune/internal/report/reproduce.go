package report

import (
	"context"
	"encoding/base64"
	"fmt"
	"html/template"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/hotune/hotune"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/page"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/store"
)

// Reproduce runs every embedded notebook and writes their pages, their figures and
// an index into dir. It returns the notebooks as run, in reading order.
func Reproduce(ctx context.Context, dir string, progress func(done, total int)) ([]Job, error) {
	module, err := workcopy.Cached()
	if err != nil {
		return nil, err
	}
	var jobs []Job
	total := 0
	count := parallel.Counter(func(done int) { progress(done, total) })
	for _, name := range workcopy.Notebooks() {
		data, _ := hotune.Source.ReadFile(name)
		nb, err := ipynb.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		job := Job{Path: filepath.Join(module, name), Notebook: nb, Module: module, Figures: dir, Progress: count}
		jobs, total = append(jobs, job), total+job.CodeCells()
	}
	err = parallel.For(ctx, len(jobs), 0, func(i int) error {
		p, err := jobs[i].Run(ctx)
		if err != nil {
			return err
		}
		p.Body = linkedToPages(string(p.Body))
		p.Links = []page.Link{{Text: "All notebooks", URL: "index.html"}}
		if i+1 < len(jobs) {
			title, _ := jobs[i+1].Notebook.Introduction()
			p.Links = append(p.Links, page.Link{Text: "Next: " + title, URL: pageName(jobs[i+1])})
		}
		return p.Save(filepath.Join(dir, pageName(jobs[i])))
	})
	if err != nil {
		return nil, err
	}
	return jobs, writeIndex(ctx, dir, jobs)
}

var notebookLink = regexp.MustCompile(`href="(?:[\w.]+/)?([\w-]+)\.ipynb"`)

func linkedToPages(body string) template.HTML {
	return template.HTML(notebookLink.ReplaceAllString(body, `href="$1.html"`))
}

func pageName(j Job) string { return strings.TrimSuffix(filepath.Base(j.Path), ".ipynb") + ".html" }

const introduction = `# hotune

Learn the parameters of a dynamic system online, with the high-order tuners of Cui and Annaswamy's
*Accelerated Performance and Accelerated Learning with Discrete-Time High-Order Tuners*. Every number and
figure on these pages was computed by running the notebooks. To change them, run ` + "`hotune lab`" + `.

## The paper's figures

`

func writeIndex(ctx context.Context, dir string, jobs []Job) error {
	var body strings.Builder
	body.WriteString(page.Markdown(introduction))
	for _, name := range []string{"figure1", "figure2"} {
		image, err := store.Load(filepath.Join(dir, name+".svg"), func(svg []byte) (string, error) { return base64.StdEncoding.EncodeToString(svg), nil })
		if err != nil {
			return err
		}
		fmt.Fprintf(&body, `<p><img alt="%s" src="data:image/svg+xml;base64,%s"></p>`, name, image)
		body.WriteString(page.Markdown(strings.ReplaceAll("Download as [SVG](@.svg), [PNG](@.png), [PDF](@.pdf) or [CSV](@.csv).", "@", name)))
	}
	headings := map[string]string{
		"notebooks":   "## The notebooks, in reading order",
		"assignments": "## The assignments, with their worked solutions",
	}
	for _, job := range jobs {
		folder := filepath.Base(filepath.Dir(job.Path))
		title, summary := job.Notebook.Introduction()
		body.WriteString(page.Markdown(fmt.Sprintf("%s\n### [%s](%s)\n%s", headings[folder], title, pageName(job), summary)))
		delete(headings, folder)
	}
	index := page.Page{Title: "hotune", Body: linkedToPages(body.String()), Facts: facts(hotune.Source, toolchain(ctx), nil)[:2]}
	index.Facts = append(index.Facts, page.Fact{Name: "Seeds and data", Value: "listed at the foot of each notebook's page"})
	return index.Save(filepath.Join(dir, "index.html"))
}
