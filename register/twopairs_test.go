package register

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
)

func TestTwoPointsThatFitEitherWayRoundAreNotReliable(t *testing.T) {
	model := mat.NewDense(2, 2, []float64{0, 0, 3, 1})
	scene := mat.NewDense(7, 2, []float64{10, 10, 13, 11, 57, 3, 24, 81, 90, 44, 71, 68, 5, 39})
	r, err := Align(t.Context(), Problem{Model: model, Scene: scene}, nil)
	if err != nil || r.Verdict == homsense.Reliable {
		t.Errorf("%+v, %v", r, err)
	}
}
