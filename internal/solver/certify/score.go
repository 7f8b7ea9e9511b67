package certify

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/precise"
)

// A Score measures an answer on the caller's own numbers, one equation at a time.
type Score struct {
	axes      int
	targets   []float64
	residuals []float64
	terms     []float64 // for each equation, the sum of the sizes of its prediction's terms

	// separate says that the axes are different quantities, so that a large one is no excuse for an error in another.
	separate bool

	unmatched int
	penalty   float64
}

// NewScore returns a score for so many pairs, each with an equation on so many axes.
func NewScore(pairs, axes int) *Score {
	return &Score{
		axes:      axes,
		targets:   make([]float64, 0, pairs*axes),
		residuals: make([]float64, 0, pairs*axes),
		terms:     make([]float64, 0, pairs*axes),
	}
}

// NewSeparateScore is NewScore for axes that are different quantities.
func NewSeparateScore(pairs, axes int) *Score {
	s := NewScore(pairs, axes)
	s.separate = true
	return s
}

// Add takes the next equation, target ≈ inputs·weights, where the weights are the answer
// as it is returned. The result is the target less the prediction, rounded only once.
func (s *Score) Add(target float64, inputs, weights []float64) (residual float64) {
	return s.AddScaled(1, target, inputs, weights)
}

// AddScaled is Add for an equation whose residual counts so many times as much. It returns the residual as it is.
func (s *Score) AddScaled(scale, target float64, inputs, weights []float64) (residual float64) {
	var terms float64
	for j, input := range inputs {
		terms += math.Abs(input * weights[j])
	}
	s.targets = append(s.targets, scale*target)
	residual = 0 - precise.Sum{}.PlusDot(inputs, weights).Plus(-1, target).Value() // which is never −0
	s.residuals = append(s.residuals, scale*residual)
	s.terms = append(s.terms, scale*terms)
	return residual
}

// Penalise charges the square of a residual for each of so many unmatched entries.
func (s *Score) Penalise(unmatched int, residual float64) {
	s.unmatched = unmatched
	s.penalty = residual
}

// Objective returns the sum of the squared residuals and the penalties.
func (s *Score) Objective() float64 {
	return precise.Dot(s.residuals, s.residuals) + float64(s.unmatched)*s.penalty*s.penalty
}

// Norm returns the square root of the objective, even where the objective itself underflows.
func (s *Score) Norm() float64 {
	return math.Hypot(floats.Norm(s.residuals, 2), math.Sqrt(float64(s.unmatched))*s.penalty)
}

// storageError bounds what the norm can gain when the answer is stored as 64-bit numbers.
func (s *Score) storageError() float64 {
	const roundings = 16 // of each weight, on its way to the caller's units
	return roundings * precise.Roundoff * floats.Norm(s.terms, 2)
}

// size returns what the norm of the centred targets would be if each were at the median distance from their
// median. Neither an offset nor a few far targets can raise that. Where it is zero the least distance
// that is not stands in, and if all the targets are the same, their distance from zero.
func (s *Score) size() float64 {
	pairs := len(s.targets) / s.axes
	if pairs == 0 {
		return 0
	}
	if s.separate {
		return s.leastSize()
	}
	distances := make([]float64, pairs)
	onAxis := make([]float64, pairs)
	for axis := range s.axes {
		for i := range onAxis {
			onAxis[i] = s.targets[i*s.axes+axis]
		}
		centre := lowerMedian(onAxis)
		for i := range distances {
			distances[i] = max(distances[i], math.Abs(s.targets[i*s.axes+axis]-centre))
		}
	}
	typical := lowerMedian(distances)
	if typical == 0 {
		distances = slices.DeleteFunc(distances, func(distance float64) bool { return distance == 0 })
		typical = floats.Norm(s.targets[:s.axes], math.Inf(1))
		if len(distances) > 0 {
			typical = slices.Min(distances)
		}
	}
	return typical * math.Sqrt(float64(pairs))
}

// leastSize returns the least size of one axis by itself, among those that are not all zero.
func (s *Score) leastSize() (least float64) {
	for axis := range s.axes {
		alone := Score{axes: 1}
		for i := axis; i < len(s.targets); i += s.axes {
			alone.targets = append(alone.targets, s.targets[i])
		}
		size := alone.size()
		if least == 0 || size > 0 && size < least {
			least = size
		}
	}
	return least
}

// lowerMedian reorders its argument. It is Hoare's selection, since sorting a million targets would show in a solve's time.
func lowerMedian(numbers []float64) float64 {
	wanted := (len(numbers) - 1) / 2
	low, high := 0, len(numbers)-1
	for low < high {
		pivot := numbers[low+rand.IntN(high-low+1)] // the choice changes only the time
		left, right := low, high
		for left <= right {
			for numbers[left] < pivot {
				left++
			}
			for numbers[right] > pivot {
				right--
			}
			if left <= right {
				numbers[left], numbers[right] = numbers[right], numbers[left]
				left++
				right--
			}
		}
		if right < wanted {
			low = left
		}
		if wanted < left {
			high = right
		}
	}
	return numbers[wanted]
}
