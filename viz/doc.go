// Package viz draws figures and tables, and shows them in a notebook.
//
// Build a [Plot] by chaining its methods, arrange several with [Panels], and pass
// either to [Show] or save it as SVG, PNG or PDF. Any data draws: a value that an
// axis cannot show leaves a gap and is counted beside the legend, and long series
// are thinned without losing their peaks. The legend sits above the axes, so it
// never covers data. Text is shown as it is, in Unicode; it is not TeX or HTML.
package viz
