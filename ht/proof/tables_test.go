package proof_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
	"github.com/hotune/hotune/ht/proof/internal/response"
)

// The benchmarks of this file give the tables in docs/paper.md. Each tunes every law on the
// first half of a record, and reports how it does on the second:
//
//	go test ./ht/proof -run '^$' -bench Table -benchtime 1x

// matrixNGD is NGD on whitened regressors, in terms of θ: its gain is αPφ/(1 + φᵀPφ), where P
// is the inverse of the mean of φφᵀ on some rows.
type matrixNGD struct {
	alpha float64
	p     *mat.Dense
	theta []float64
}

func (m *matrixNGD) Step(phi []float64, y float64) (float64, error) {
	var direction mat.VecDense
	direction.MulVec(m.p, mat.NewVecDense(len(phi), phi))
	gain := direction.RawVector().Data
	e := floats.Dot(phi, m.theta) - y
	floats.AddScaled(m.theta, -m.alpha*e/(1+floats.Dot(phi, gain)), gain)
	return e, nil
}

func (m *matrixNGD) Theta() []float64              { return slices.Clone(m.theta) }
func (m *matrixNGD) Adjust(change func([]float64)) { change(m.theta) }

// whitenedBy returns the factory of NGD that is whitened by the given rows.
func whitenedBy(phi mat.Matrix, alpha float64) ht.Factory {
	rows, _ := phi.Dims()
	var p mat.Dense
	p.Mul(phi.T(), phi)
	p.Scale(1/float64(rows), &p)
	if err := p.Inverse(&p); err != nil {
		panic(err)
	}
	return func(n int) (ht.Tuner, error) {
		return &matrixNGD{alpha: alpha, p: &p, theta: make([]float64, n)}, nil
	}
}

// contender is a law with the gains that the first half of a record gave it.
type contender struct {
	spec     ht.Spec
	whitened ht.Factory // nil unless it is whitened NGD
}

func (c contender) rmsError(phi mat.Matrix, drift float64) float64 {
	if c.whitened == nil {
		return must(proof.TrackingError(c.spec, phi, drift))
	}
	law := must(response.NewFirstOrder(context.Background(), c.whitened, 1, mat.DenseCopyOf(phi)))
	return must(law.RMSError(context.Background(), drift))
}

func (c contender) rate(phi mat.Matrix) float64 {
	if c.whitened == nil {
		return rateOn(phi, c.spec)
	}
	law := must(response.NewFirstOrder(context.Background(), c.whitened, 1, mat.DenseCopyOf(phi)))
	return must(law.Decay(context.Background())).Rate
}

// contenders designs HB and NA, and tunes the rivals of the one with the faster decay. It names
// them as --tuner does.
func contenders(t testing.TB, phi mat.Matrix, drift float64) map[string]contender {
	options := proof.DesignOptions{Drift: drift}
	hb := designed(t, ht.LawHB, phi, options)
	na := designed(t, ht.LawNA, phi, options)
	faster := na
	if hb.Best.Decay.Rate > na.Best.Decay.Rate {
		faster = hb
	}
	all := map[string]contender{"hb": {spec: hb.Best.Spec}, "na": {spec: na.Best.Spec}}
	if drift > 0 {
		for _, design := range []*proof.Design{hb, na} {
			if strings.Contains(design.String(), "too short") {
				t.Errorf("the table's record draws a caution:\n%v", design)
			}
		}
		all["kalman"] = contender{spec: hb.Kalman.Spec}
	} else {
		all = map[string]contender{"momentum": {spec: faster.Best.Spec}}
	}
	for _, rival := range must(proof.AssessDesign(t.Context(), faster, phi, options)).Rivals {
		if rival.Whitened {
			all["whitened"] = contender{whitened: whitenedBy(phi, rival.Spec.Alpha)}
		} else {
			all[string(rival.Spec.Law)] = contender{spec: rival.Spec}
		}
	}
	return all
}

// trackingRow returns each law's RMS error over the second half of a run through the record.
func trackingRow(t testing.TB, phi *mat.Dense, drift float64) map[string]float64 {
	first, _ := halvesOf(phi)
	rows, _ := phi.Dims()
	seen, _ := first.Dims()
	row := map[string]float64{}
	for name, c := range contenders(t, first, drift) {
		whole := c.rmsError(phi, drift)
		early := c.rmsError(first, drift)
		squares := float64(rows)*whole*whole - float64(seen)*early*early
		row[name] = math.Sqrt(squares / float64(rows-seen))
	}
	return row
}

// trackingCases holds the errors that a separate prototype found, with gains from a coarse grid.
var trackingCases = []struct {
	record                        string
	drift                         float64
	ngd, hb, na, whitened, kalman float64
}{
	{
		record: "figure2", drift: 0.1,
		ngd: 0.531, hb: 0.559, na: 0.549, whitened: 0.531, kalman: 0.515,
	},
	{
		record: "sines", drift: 0.01,
		ngd: 0.652, hb: 0.588, na: 0.565, whitened: 0.586, kalman: 0.535,
	},
	{
		record: "sines", drift: 0.1,
		ngd: 4.96, hb: 1.94, na: 1.89, whitened: 1.92, kalman: 1.72,
	},
	{
		record: "gaussian", drift: 1,
		ngd: 30.3, hb: 19.4, na: 13.7, whitened: 43.7, kalman: 8.35,
	},
	{
		record: "silverbox", drift: 1,
		ngd: 10.9, hb: 10.6, na: 10.1, whitened: 12.6, kalman: 6.63,
	},
	{
		record: "wiener_hammerstein", drift: 1,
		ngd: 15.1, hb: 15.2, na: 12.3, whitened: 19.1, kalman: 7.88,
	},
	{
		record: "exchanger", drift: 1,
		ngd: 12.2, hb: 11.6, na: 8.94, whitened: 15.4, kalman: 6.02,
	},
}

func TestTheTrackingTableReproduces(t *testing.T) {
	if testing.Short() {
		t.Skip("designs gains on seven records")
	}
	for _, c := range trackingCases {
		t.Run(fmt.Sprint(c.record, "/drift=", c.drift), func(t *testing.T) {
			got := trackingRow(t, benchmarkRecord(t, c.record), c.drift)
			tolerance := 0.05
			if c.record == "gaussian" {
				tolerance = 0.1 // the prototype drew other rows
			}
			for name, want := range map[string]float64{
				"ngd": c.ngd, "hb": c.hb, "na": c.na, "whitened": c.whitened, "kalman": c.kalman,
			} {
				if math.Abs(got[name]/want-1) > tolerance {
					t.Errorf("%s: got %.3g, want %v", name, got[name], want)
				}
			}
		})
	}
}

func BenchmarkTrackingTable(b *testing.B) {
	for _, c := range trackingCases {
		b.Run(fmt.Sprint(c.record, "/drift=", c.drift), func(b *testing.B) {
			phi := benchmarkRecord(b, c.record)
			for b.Loop() {
				for name, rms := range trackingRow(b, phi, c.drift) {
					b.ReportMetric(rms, name)
				}
			}
		})
	}
}

func BenchmarkRateTable(b *testing.B) {
	names := []string{"sines", "gaussian"}
	for _, r := range measuredRecords {
		names = append(names, strings.TrimSuffix(r.file, ".csv"))
	}
	for _, record := range names {
		b.Run(record, func(b *testing.B) {
			first, second := halvesOf(benchmarkRecord(b, record))
			for b.Loop() {
				all := contenders(b, first, 0)
				for name, c := range all {
					b.ReportMetric(1000*c.rate(second), name+"-rate")
					b.ReportMetric(c.rmsError(second, 0), name+"-noise")
				}
				momentum := all["momentum"].spec
				b.ReportMetric(must(proof.ErrorBound(momentum, second, 1)), "error-bound")
				b.Log(momentum)
			}
		})
	}
}

// BenchmarkDesignGains times what "hotune gains" computes for 4,000 rows of 3 regressors.
func BenchmarkDesignGains(b *testing.B) {
	phi := rotatedGaussians(ht.NewRand(1), 4000)
	for _, drift := range []float64{0, 1} {
		options := proof.DesignOptions{Drift: drift}
		b.Run(fmt.Sprint("design/drift=", drift), func(b *testing.B) {
			for b.Loop() {
				designed(b, ht.LawNA, phi, options)
			}
		})
		b.Run(fmt.Sprint("design and assess/drift=", drift), func(b *testing.B) {
			for b.Loop() {
				design := designed(b, ht.LawNA, phi, options)
				must(proof.AssessDesign(b.Context(), design, phi, options))
			}
		})
	}
}
