package adapt

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// Exciting is the least [Learner.Excitation] of data that count as exciting. Noise
// alone gives about 1.
const Exciting = 3

// The thresholds of a review. The whitening gives a direction the size 1.
const (
	outgrown = 3    // a direction larger than this starves the others
	shrunken = 0.65 // one smaller than this is learnt too slowly

	significant = 3.5 // standard errors, for a misfit to be more than chance
	sensorBias  = 3   // a generous factor on the misfit that noisy sensors cause
	gross       = 10  // times the noise, for a misfit to count where φ is only noise

	patience = 3 // reviews, before growth that could be an outlier is believed

	quiet     = 0.2 // the share of its widest swing below which y has gone quiet
	tolerated = 5   // times the size of the error, while they are quiet

	// A window that is not exciting still holds a signal if it passes both of these.
	leastSwing      = 2    // of y, times the noise
	leastExcitation = 0.25 // below it some term is tied to the others, as by feedback
)

// collect adds a row to the warm-up, and ends the warm-up with the last one. If that
// fails, or the plant was at rest throughout, the warm-up starts again.
func (l *Learner) collect(phi []float64, y float64) error {
	l.window.push(phi, y)
	if l.window.rows() < l.warmup {
		return nil
	}
	if l.window.atRest() {
		l.window.clear()
		return nil
	}
	warmup := l.warmup
	err := l.endWarmup()
	if err == nil {
		return nil
	}
	l.warmup = warmup
	l.white = nil
	l.window.clear()
	if errors.Is(err, linalg.ErrNoSignal) {
		return nil
	}
	err = fmt.Errorf("the tuner failed on the warm-up block: %w", err)
	return errors.Join(err, l.tuner.restart())
}

// endWarmup whitens by the window and learns from it.
func (l *Learner) endWarmup() error {
	n := len(l.theta)
	rows := l.window.rows()
	spectrum, err := l.warmupSpectrum()
	if err != nil {
		return err
	}
	l.white = spectrum.Whitening(n)
	l.warmup = 0
	if err := l.learnWindow(); err != nil {
		return err
	}
	l.provisional = true
	if rows <= n || !l.surveyDirections() {
		return nil
	}
	l.provisional = l.survey.excitation() < Exciting
	l.noteSwing()
	// A start-up may be the only excitation, and it is over before a tuner has learnt much.
	diedAway := !l.provisional && l.window.lateSwing() < quiet*l.survey.swing
	needsHelp := diedAway || l.wentAstray()
	if l.tuner.rls || !needsHelp {
		return nil
	}
	theta := l.Theta()
	for _, d := range l.survey.directions {
		d.correct(theta)
	}
	return l.restartFrom(theta)
}

// wentAstray reports whether θ is further from the window's least-squares solution than
// zero is. One pass can leave it so when the rows are as uneven as a start-up's.
func (l *Learner) wentAstray() bool {
	correction := l.z
	clear(correction)
	for _, d := range l.survey.directions {
		d.correct(correction)
	}
	solution := l.Theta()
	floats.Add(solution, correction)
	floats.Mul(solution, l.survey.spread)
	floats.Mul(correction, l.survey.spread)
	return floats.Norm(correction, 2) > floats.Norm(solution, 2)
}

func (l *Learner) learnWindow() error {
	for i := range l.window.rows() {
		if _, err := l.learn(l.window.row(i)); err != nil {
			return err
		}
	}
	return nil
}

func (l *Learner) surveyDirections() bool {
	return l.measure(l.Theta()) && l.survey.findDirections(l.white)
}

// review compares the window with the whitening. It whitens again if they disagree in
// a way that matters, and rests the tuner if the data have nothing to teach.
func (l *Learner) review() error {
	l.tolerance = 0
	if !l.surveyDirections() {
		return nil
	}
	s := l.survey
	l.noteSwing()
	excitation := s.excitation()
	// Noisy data can mislead, so they must not overrule a θ that exciting data have
	// taught. Until then they are the best that there is.
	hasSignal := s.swing > leastSwing*s.noise && excitation >= leastExcitation
	s.trusted = l.provisional && hasSignal && excitation < Exciting
	found := s.findings()
	if found.grew {
		l.growing++
	} else {
		l.growing = 0
	}
	if l.provisional && excitation >= Exciting {
		l.provisional = false
		if found.grew || found.shrank {
			return l.whitenAgain(true)
		}
	}
	unsuited := found.grewAboveNoise || found.shrankWhereWrong || l.growing >= patience
	// RLS learns alike under any whitening, and starting it afresh would lose its memory.
	if unsuited && !l.tuner.rls {
		return l.whitenAgain(false)
	}
	isQuiet := s.swing < quiet*l.widestSwing && excitation < Exciting
	if isQuiet && !found.unfit && !s.trusted {
		l.tolerance = tolerated * s.err
	}
	return nil
}

// noteSwing keeps the widest swing of y that was more than noise.
func (l *Learner) noteSwing() {
	if l.survey.swing > Exciting*l.survey.noise {
		l.widestSwing = max(l.widestSwing, l.survey.swing)
	}
}

// findings says what holds in at least one direction of a window.
type findings struct {
	grew, grewAboveNoise     bool
	shrank, shrankWhereWrong bool
	unfit                    bool // θ is wrong by more than the noise
}

func (s *survey) findings() findings {
	// A normalised tuner shares its step among the directions, so one is also small
	// if the others have grown.
	var sum float64
	for _, d := range s.directions {
		sum += d.size * d.size
	}
	typical := max(1, math.Sqrt(sum/float64(len(s.directions))))

	var f findings
	for _, d := range s.directions {
		wrong := s.showsWrong(d)
		if wrong && math.Abs(d.misfit) > s.noise {
			f.unfit = true
		}
		if d.size > outgrown {
			f.grew = true
			f.grewAboveNoise = f.grewAboveNoise || d.aboveNoise()
		}
		if d.size < shrunken*typical {
			f.shrank = true
			f.shrankWhereWrong = f.shrankWhereWrong || wrong || s.isOfErrors(d)
		}
	}
	return f
}

// aboveNoise reports whether the movement along d is more than noise.
func (d direction) aboveNoise() bool {
	return d.size > Exciting*d.blur
}

// correct moves theta along d to the least-squares solution.
func (d direction) correct(theta []float64) {
	if d.misfit != 0 {
		floats.AddScaled(theta, d.misfit/d.size, d.weights)
	}
}

// showsWrong reports whether the window leaves no doubt that θ is wrong along d.
func (s *survey) showsWrong(d direction) bool {
	misfit := math.Abs(d.misfit)
	chance := significant / math.Sqrt(float64(s.rows))
	if s.trusted {
		return misfit > chance*s.noise
	}
	if !d.aboveNoise() {
		return misfit > gross*s.noise
	}
	bias := sensorBias * d.blur / d.size
	return misfit > (chance+bias)*s.noise
}

// whitenAgain fits the whitening to the window and carries θ over, corrected where the
// window shows it to be wrong. A direction that has shrunk is stretched only where
// there is something to learn, since stretching amplifies the noise too, unless the
// old whitening is to be dropped altogether or the window is trusted.
func (l *Learner) whitenAgain(altogether bool) error {
	l.growing = 0
	theta := l.Theta()
	for i, d := range l.survey.directions {
		wrong := l.survey.showsWrong(d)
		if wrong {
			d.correct(theta)
		}
		stretch := d.aboveNoise() && (wrong || altogether || l.survey.isOfErrors(d))
		scale := 1.0
		if d.size > 1 || stretch || l.survey.trusted {
			scale = 1 / d.size
		}
		floats.ScaleTo(l.white.RawRowView(i), scale, d.weights)
	}
	if err := l.restartFrom(theta); err != nil {
		return fmt.Errorf("the tuner failed on a change of the whitening: %w", err)
	}
	return nil
}

// restartFrom starts the tuner afresh at theta, and lets it learn from the window.
func (l *Learner) restartFrom(theta []float64) error {
	err := l.tuner.restart()
	l.makeBase()
	copy(l.base, theta)
	l.addUnwhitened(l.base, -1, l.tuner.estimate()) // a user's own need not start at zero
	if err != nil {
		return err
	}
	return l.learnWindow()
}
