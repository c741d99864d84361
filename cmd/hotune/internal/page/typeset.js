// newOptions returns a function that gives KaTeX's options for each formula of one page. The
// formulas share their macros, so a definition lasts. Both the browser and the check that is
// made on export use it.
function newOptions() {
  // These commands of MathJax are missing from KaTeX.
  const macros = {
    "\\mbox": "\\text{#1}",
    "\\require": "\\@firstoftwo{}{#1}",
    "\\hfil": "\\relax",
    "\\hfill": "\\relax",
    "\\strut": "\\mathstrut",
    "\\shoveleft": "{#1}",
    "\\shoveright": "{#1}",
    "\\bbox": "{#1}",
    "\\mit": "\\mathnormal",
    "\\mspace": "\\mskip#1\\relax",
    "\\textdegree": "\\text{\u00b0}",
    "\\dddot": "{\\overset{\\raisebox{-0.1ex}{\\normalsize ...}}{#1}}",
    "\\ddddot": "{\\overset{\\raisebox{-0.1ex}{\\normalsize ....}}{#1}}",
    "\\iiiint": "\\mathop{\\iint\\!\\!\\!\\iint}\\nolimits",
    "\\idotsint": "\\mathop{\\int\\cdots\\int}\\nolimits",
    "\\cancelto": "{\\cancel{#2}}^{#1}",
    "\\array": "\\begin{matrix}#1\\end{matrix}",
    "\\cases": "\\begin{cases}#1\\end{cases}",
    "\\eqalign": "\\begin{aligned}#1\\end{aligned}",
    "\\displaylines": "\\begin{gathered}#1\\end{gathered}",
    "\\matrix": "\\begin{matrix}#1\\end{matrix}",
    "\\pmatrix": "\\begin{pmatrix}#1\\end{pmatrix}",
  };
  // KaTeX would print an untrusted command in red and report nothing.
  function trust(context) {
    const isLink = context.command === "\\href" || context.command === "\\url";
    if (!isLink || !/^(#|https?:)/.test(context.url)) {
      throw new Error(context.command + " is not allowed here");
    }
    return true;
  }
  return displayMode => ({displayMode, macros, trust, strict: "ignore", maxExpand: 10000});
}
