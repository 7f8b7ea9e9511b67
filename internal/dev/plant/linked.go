package plant

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A LinkedKind is a way in which a response depends on two standard normal predictors, a and b.
type LinkedKind struct {
	Name string

	// Response is given the line 1 + 2a − b, and a.
	Response func(rng *rand.Rand, line, a float64) float64
}

// LinkedKinds lists the linear Gaussian relation, and the usual ways in which real tables depart from it.
func LinkedKinds() []LinkedKind {
	return []LinkedKind{
		{"gaussian", func(rng *rand.Rand, line, _ float64) float64 { return line + 0.5*rng.NormFloat64() }},
		{"heavy tails", func(rng *rand.Rand, line, _ float64) float64 {
			return line + distuv.StudentsT{Sigma: 0.5, Nu: 4, Src: rng}.Rand()
		}},
		{"growing noise", func(rng *rand.Rand, line, a float64) float64 { return line + 0.5*math.Exp(0.7*a)*rng.NormFloat64() }},
		{"skewed", func(rng *rand.Rand, line, _ float64) float64 { return math.Exp(0.3*line + 0.3*rng.NormFloat64()) }},
		{"curved", func(rng *rand.Rand, line, a float64) float64 { return line + 0.6*a*a + 0.5*rng.NormFloat64() }},
		{"yes or no", func(rng *rand.Rand, line, _ float64) float64 {
			return distuv.Bernoulli{P: 1 / (1 + math.Exp(1-line)), Src: rng}.Rand()
		}},
		{"counts", func(rng *rand.Rand, line, _ float64) float64 {
			return distuv.Poisson{Lambda: math.Exp(0.4 * line), Src: rng}.Rand()
		}},
		{"waits", func(rng *rand.Rand, line, _ float64) float64 {
			const shape = 8
			return distuv.Gamma{Alpha: shape, Beta: shape / math.Exp(0.4*line), Src: rng}.Rand()
		}},
		{"weak", func(rng *rand.Rand, line, _ float64) float64 { return line + 4*rng.NormFloat64() }},
	}
}

// Draw returns a rightly linked table.
func (k LinkedKind) Draw(rng *rand.Rand, rows int) (design *mat.Dense, response []float64) {
	design = mat.NewDense(rows, 2, Normals(rng, 2*rows))
	for i := range rows {
		a := design.At(i, 0)
		response = append(response, k.Response(rng, 1+2*a-design.At(i, 1), a))
	}
	return design, response
}

// Mislink returns the responses with some shuffled among themselves. Each row is one of those with its own chance.
func Mislink(rng *rand.Rand, response []float64, chance func(row int) float64) []float64 {
	var wrong []int
	for i := range response {
		if rng.Float64() < chance(i) {
			wrong = append(wrong, i)
		}
	}
	linked := slices.Clone(response)
	for i, j := range rng.Perm(len(wrong)) {
		linked[wrong[i]] = response[wrong[j]]
	}
	return linked
}
