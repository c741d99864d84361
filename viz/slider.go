package viz

import (
	"fmt"
	"html"
	"strings"
)

// Slider shows one of several frames, all computed beforehand, so it needs no
// kernel and works in an exported page. The arrow keys move it. JupyterLab runs
// its script only in a trusted notebook, such as one whose cells you have run.
type Slider struct {
	label  string
	values []string
	frames []Displayable
}

// NewSlider returns a slider without frames, for the quantity of that label.
func NewSlider(label string) *Slider { return &Slider{label: label} }

// Frame adds what to show at the slider's next position. Give the frames fixed axis
// ranges, so that only the data moves.
func (s *Slider) Frame(value any, frame Displayable) *Slider {
	if number, ok := value.(float64); ok {
		value = fmt.Sprintf("%.4g", number)
	}
	s.values, s.frames = append(s.values, fmt.Sprint(value)), append(s.frames, frame)
	return s
}

// The handler finds everything relative to its own element, so sliders need no IDs.
const onSlide = `const frames = this.parentNode.parentNode.lastElementChild.children;` +
	`for (let i = 0; i !== frames.length; i++) frames[i].style.display = i === +this.value ? '' : 'none';` +
	`const text = frames[this.value].title; this.nextElementSibling.textContent = text; this.setAttribute('aria-valuetext', text)`

// HTML implements [Displayable].
func (s *Slider) HTML() (string, error) {
	if len(s.frames) == 0 {
		return "", fmt.Errorf("the slider %q has no frames", s.label)
	}
	caption := func(i int) string { return html.EscapeString(s.label + " = " + s.values[i]) }
	var b strings.Builder
	fmt.Fprintf(&b, `<div %s><div><input type="range" min="0" max="%d" value="0" autocomplete="off" aria-label="%s" aria-valuetext="%s" `+
		`data-lm-suppress-shortcuts="true" style="width:18em;vertical-align:middle" oninput="%s"> <span>%[4]s</span></div><div>`,
		notMath, len(s.frames)-1, html.EscapeString(s.label), caption(0), onSlide)
	hidden := ""
	for i, frame := range s.frames {
		content, err := frame.HTML()
		if err != nil {
			return "", fmt.Errorf("the frame at %s: %w", s.values[i], err)
		}
		fmt.Fprintf(&b, "\n<div title=\"%s\"%s>%s</div>", caption(i), hidden, content)
		hidden = ` style="display:none"`
	}
	return b.String() + "</div></div>", nil
}

// String describes the slider in words.
func (s *Slider) String() string {
	return fmt.Sprintf("Slider over %s = %s", s.label, strings.Join(s.values, ", "))
}
