// Typeset the formulas. The list of headings comes last, as it may use the page's macros.
if (window.katex?.render) {
  const options = newOptions();
  const formulas = ["main", ".contents"].flatMap(
    part => [...document.querySelectorAll(part + " :is(span.math, span.hotune-math)")]);
  for (const formula of formulas) {
    const source = formula.textContent;
    const tex = formula.classList.contains("hotune-math") ? source.slice(2, -2) : source;
    try {
      katex.render(tex, formula, options(formula.classList.contains("display")));
    } catch (error) {
      formula.textContent = source;
      formula.classList.add("unrendered");
      formula.title = error.message;
    }
  }
}

// The list of headings stands open where there is room for it in the margin.
const contents = document.querySelector(".contents");
if (contents) {
  const wide = matchMedia("(min-width: 84rem)");
  wide.onchange = () => contents.open = wide.matches;
  wide.onchange();
}

// Paper can be neither unfolded nor scrolled, so open the folds and shrink what is too wide.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll("main details:not([open], .setup)")];
  openedForPrint.forEach(fold => fold.open = true);
  const paperWidth = 44 * parseFloat(getComputedStyle(document.body).fontSize);
  for (const box of document.querySelectorAll(".math.display, table")) {
    const content = box.querySelector(":scope > .katex-display") ?? box;
    const width = content.style.width;
    content.style.width = "min-content";
    box.style.setProperty("--print-zoom", Math.min(1, paperWidth / content.scrollWidth));
    content.style.width = width;
  }
});
addEventListener("afterprint", () => openedForPrint.forEach(fold => fold.open = false));
