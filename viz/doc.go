// Package viz draws figures and tables, and shows them in a notebook.
//
// Build a [Plot] by chaining its methods, arrange several with [Panels], and pass
// either to [Show] or save it as SVG, PNG or PDF. [Bode] and [PoleZero] draw a linear
// model. [Gonum] and [Plot.Add] bring in anything that gonum/plot can draw. A [Table]
// holds text, numbers and formulas, and is saved as CSV or LaTeX.
//
// Any data draws. NaN leaves a gap, and so does a value that an axis cannot show, which
// is also counted beside the legend. Long series are thinned without losing their
// peaks. The legend sits above the axes, so it never covers data. Text is shown as it
// is, in Unicode; it is not HTML, and only a [Formula] is TeX.
//
// Methods that chain return no error. A mistake, such as slices of different lengths,
// is reported when the result is shown or saved.
package viz
