package term

import "fmt"

// Lags returns count consecutive lags from first on, but no more than [MaxLag] of
// them. It returns none if count is negative.
func Lags(first, count int) []int {
	count = min(max(count, 0), MaxLag)
	lags := make([]int, count)
	for i := range lags {
		lags[i] = first + i
	}
	return lags
}

// Var is a lagged signal, such as y[k−1].
type Var struct {
	Input   bool `json:"input,omitempty"`
	Channel int  `json:"channel,omitempty"` // from 0
	Lag     int  `json:"lag"`               // at least 1 for an output, 0 for an input
}

// Y returns y[k−lag] of the first output.
func Y(lag int) Var { return Var{Lag: lag} }

// U returns u[k−lag] of the first input.
func U(lag int) Var { return Var{Input: true, Lag: lag} }

// Of returns the same lag of another channel, counted from 0.
func (v Var) Of(channel int) Var {
	v.Channel = channel
	return v
}

// Name writes v as in "level[k-1]". A channel beyond the given names is called u, u2,
// u3, … or y, y2, y3, ….
func (v Var) Name(inputs, outputs []string) string {
	names := outputs
	channel := "y"
	if v.Input {
		names = inputs
		channel = "u"
	}
	if v.Channel >= 0 && v.Channel < len(names) {
		channel = names[v.Channel]
	} else if v.Channel != 0 {
		channel = fmt.Sprint(channel, v.Channel+1)
	}
	if v.Lag == 0 {
		return channel + "[k]"
	}
	return fmt.Sprintf("%s[k%+d]", channel, -v.Lag)
}

// check fails unless a plant with so many inputs and outputs can use v as a regressor.
func (v Var) check(inputs, outputs int) error {
	channels := outputs
	leastLag := 1
	if v.Input {
		channels = inputs
		leastLag = 0
	}
	if v.Channel < 0 || v.Channel >= channels {
		return fmt.Errorf("%s is not among the %d inputs and %d outputs",
			v.Name(nil, nil), inputs, outputs)
	}
	if v.Lag < leastLag || v.Lag > MaxLag {
		return fmt.Errorf("the lag of %s must be from %d to %d", v.Name(nil, nil), leastLag, MaxLag)
	}
	return nil
}
