package snapshot

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func roundTrip[T any](value T) (T, error) {
	var back T
	data, _, err := Encode(&value)
	if err != nil {
		return back, err
	}
	err = Decode(data, &back)
	return back, err
}

func checkExact[T any](t *testing.T, value T) T {
	t.Helper()
	back, err := roundTrip(value)
	if err != nil || !reflect.DeepEqual(back, value) {
		t.Errorf("got %#v (%v), want %#v", back, err, value)
	}
	return back
}

func TestFitResultComesBackExactly(t *testing.T) {
	u := signal.PRBS(300, 1, 1)
	y := make([]float64, len(u))
	for k := 1; k < len(y); k++ {
		y[k] = 0.5*y[k-1] + math.Tanh(u[k-1]) + 0.01*math.Sin(float64(k*k))
	}
	terms := []narx.Term{narx.Linear(narx.Y(1)), narx.Tanh(narx.U(1), 1), narx.Constant()}
	options := narx.FitOptions{Select: narx.SelectOptions{MaxTerms: 2}}
	result, err := narx.Fit(terms, options, narx.SISO(u, y))
	if err != nil {
		t.Fatal(err)
	}
	checkExact(t, result)
}

func TestUnexportedAndNilThingsComeBack(t *testing.T) {
	type inner struct{ hidden [2]complex128 }
	type outer struct {
		inner
		none, empty []int
		table       map[inner]*inner
		boxes       []any
		ratio       *big.Rat
		noFunction  func()
		noError     error
	}
	checkExact(t, outer{
		inner:      inner{hidden: [2]complex128{1, 2i}},
		none:       nil,
		empty:      []int{},
		table:      map[inner]*inner{{}: {hidden: [2]complex128{3}}},
		boxes:      []any{1, "two", []float64{3}, nil},
		ratio:      big.NewRat(-1, 3),
		noFunction: nil,
		noError:    nil,
	})
}

func TestEveryBitOfAFloatComesBack(t *testing.T) {
	for _, bits := range []uint64{1 << 63, 0x7ff8000000000abc, 0xfff0000000000000, 1} {
		back, err := roundTrip(math.Float64frombits(bits))
		if err != nil || math.Float64bits(back) != bits {
			t.Errorf("%#x came back as %#x (%v)", bits, math.Float64bits(back), err)
		}
	}
}

func TestTimesKeepTheirZones(t *testing.T) {
	zones := []*time.Location{time.UTC, time.Local, time.FixedZone("rig", 5400)}
	for _, zone := range zones {
		want := time.Date(2020, 1, 2, 3, 4, 5, 6, zone)
		got, err := roundTrip(want)
		if err != nil || got.String() != want.String() {
			t.Errorf("got %v (%v), want %v", got, err, want)
		}
	}
}

func TestSharedPointersStayShared(t *testing.T) {
	type ring struct{ next *ring }
	first := &ring{}
	first.next = &ring{next: first}
	back := checkExact(t, first)
	if back.next == back || back.next.next != back {
		t.Error("the ring of two was not restored")
	}
}

func TestWhatCannotComeBackIsRefused(t *testing.T) {
	cycle := []any{nil}
	cycle[0] = cycle
	custom := narx.Custom("f", func(x ...float64) float64 { return x[0] }, narx.U(1))
	valuesByError := map[string]any{
		"func(...float64) float64": custom,
		"chan int":                 make(chan int),
		"*errors.errorString":      errors.New("boxed"),
		"contains itself":          cycle,
	}
	for want, value := range valuesByError {
		_, err := roundTrip(value)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEqualValuesAndOnlyThoseGiveEqualBytes(t *testing.T) {
	type value = map[string][][]int8
	rows := rapid.SliceOfN(rapid.SliceOfN(rapid.Int8Range(0, 1), 0, 2), 0, 2)
	values := rapid.MapOfN(rapid.StringMatching("a{0,3}"), rows, 0, 3)
	rapid.Check(t, func(t *rapid.T) {
		a := values.Draw(t, "a")
		duplicate, err := roundTrip(a)
		if err != nil || !reflect.DeepEqual(duplicate, a) {
			t.Fatalf("got %v, %v", duplicate, err)
		}
		for _, b := range []value{duplicate, values.Draw(t, "b")} {
			bytesOfA, _, _ := Encode(&a)
			bytesOfB, _, _ := Encode(&b)
			if bytes.Equal(bytesOfA, bytesOfB) != reflect.DeepEqual(a, b) {
				t.Fatalf("%v gives %x and %v gives %x", a, bytesOfA, b, bytesOfB)
			}
		}
	})
}

func TestATunerInAnInterfaceGoesOnAsItWould(t *testing.T) {
	samples := ht.Noiseless(ht.Tabulate(5, func(k int) []float64 {
		return []float64{1, math.Sin(float64(k))}
	}), []float64{2, 3})
	for _, law := range []ht.Law{ht.LawNGD, ht.LawRLS, ht.LawNLMS, ht.LawAP, ht.LawKalman} {
		tuner, err := ht.Default(law).New(2)
		if err := errors.Join(err, ht.Feed(tuner, samples)); err != nil {
			t.Fatal(err)
		}
		back, err := roundTrip(tuner)
		if err := errors.Join(err, ht.Feed(tuner, samples), ht.Feed(back, samples)); err != nil {
			t.Fatalf("%s: %v", law, err)
		}
		if !reflect.DeepEqual(back.Theta(), tuner.Theta()) {
			t.Errorf("%s: got %v, want %v", law, back.Theta(), tuner.Theta())
		}
	}
}
