package narx

import (
	"encoding/json"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/store"
)

var onlineHeader = store.Header{Format: "hotune-online", Version: 1}

type onlineFile struct {
	store.Header
	Terms     []termFile      `json:"terms"`
	U         [][]float64     `json:"u"` // the samples that the lags still need, oldest first
	Y         []float64       `json:"y"`
	Warmup    int             `json:"warmup,omitempty"`
	Block     []float64       `json:"block,omitempty"`
	Whitening []float64       `json:"whitening,omitempty"`
	Tuner     json.RawMessage `json:"tuner"`
}

// Save writes the identifier's whole state, if its tuner is one of package ht's.
// On the same processor, a run resumed from it equals an unbroken run bit for bit.
func (o *Online) Save(path string) error {
	tuner, err := ht.Marshal(o.tuner)
	if err != nil {
		return err
	}
	r := o.regressor
	past := Data{U: r.u, Y: r.y}.Slice(max(0, r.next-r.program.lag), r.next)
	file := onlineFile{onlineHeader, encodeTerms(r.program.terms, nil, nil), past.U, past.Y[0], o.warmup, o.block, nil, tuner}
	if o.white != nil {
		file.Whitening = o.white.w.RawMatrix().Data
	}
	return store.Save(path, file)
}

// LoadOnline restores an identifier. Pass any [Custom] terms that it uses.
func LoadOnline(path string, custom ...Term) (*Online, error) {
	return store.Load(path, func(data []byte) (*Online, error) {
		var file onlineFile
		if err := onlineHeader.Decode(data, &file); err != nil {
			return nil, err
		}
		return file.restore(custom)
	})
}

func (f onlineFile) restore(custom []Term) (*Online, error) {
	n := len(f.Terms)
	r, err := NewRegressor(decodeTerms(f.Terms, custom), len(f.U), 1)
	if err != nil {
		return nil, err
	}
	tuner, err := newTuner(func(int) (ht.Tuner, error) { return ht.Unmarshal(f.Tuner) }, n)
	if err != nil {
		return nil, fmt.Errorf("tuner: %w", err)
	}
	if err := (Data{U: f.U, Y: [][]float64{f.Y}}).check(false); err != nil {
		return nil, err
	}
	if len(f.Y) > r.program.lag || f.Warmup < 0 || len(f.Block)%(n+1) != 0 || len(f.Block)/(n+1) >= max(f.Warmup, 1) ||
		f.Whitening != nil && len(f.Whitening) != n*n {
		return nil, errors.New("the sizes of the past samples, warm-up block or whitening do not fit the terms")
	}
	for i, u := range f.U {
		copy(r.u[i], u)
	}
	r.next = copy(r.y[0], f.Y)
	o := &Online{regressor: r, tuner: tuner, warmup: f.Warmup, block: f.Block, z: make([]float64, n)}
	if f.Whitening != nil {
		o.white = &Whitening{mat.NewDense(n, n, f.Whitening)}
	}
	return o, nil
}
