package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// An equation asks for the fit at which Σ weight·gain·(target − μ)·x is zero. With the
// responses for targets and no weights, that is least squares, or the family's usual fit.
type equation struct {
	*records
	targets []float64
	weights []float64 // nil means 1
}

func (e equation) weight(i int) float64 {
	if e.weights == nil {
		return 1
	}
	return e.weights[i]
}

// isLevel reports whether every row has the same information. The columns are orthonormal, so no matrix need then be summed.
func (e equation) isLevel() bool {
	return e.weights == nil && e.family.hasScale() && len(e.origin) == e.sourceRows()
}

func (d *records) sourceRows() int {
	rows, _ := d.source.Dims()
	return rows
}

// pass returns the loss, the equation's value, and its expected information.
func (e equation) pass(z []float64) *sums {
	level := e.isLevel()
	total := e.gather(e.rows, e.n, 1, func(s *sums, i int) {
		x := e.row(i)
		eta := floats.Dot(x, z)
		mean := e.family.mean(eta)
		gain := e.weight(i) * e.family.gain(mean)
		s.scalar += e.weight(i) * e.family.loss(eta, e.targets[i])
		floats.AddScaled(s.vector, gain*(e.targets[i]-mean), x)
		if !level {
			s.outer(0, x, gain*e.family.slope(mean))
		}
	})
	for j := range e.n {
		if level {
			total.matrices[0][j*e.n+j] = float64(e.rows)
		}
		total.matrices[0][j*e.n+j] += ridge
	}
	return total
}

// solve is Fisher's scoring. It returns the last pass too.
func (e equation) solve(ctx context.Context, start []float64) (z []float64, last *sums, converged bool) {
	const (
		mostSteps, mostHalvings = 100, 20
		settled                 = 1e-18 // a step's squared length
		lossRounding            = 1e-11
		farthest                = 1e3 // from zero that a fit with a link function can mean anything
	)
	z = start
	last = e.pass(z)
	for steps := 0; steps < mostSteps && (steps == 0 || !e.outOfTime(ctx)); steps++ {
		step := last.solve()
		if step == nil || e.family != Gaussian && floats.Norm(z, 2) > farthest {
			break
		}
		if floats.Dot(step, step) < settled*max(1, floats.Dot(z, z)) {
			return floats.AddTo(step, step, z), last, true
		}
		before := last
		for halvings := 0; last == before && halvings < mostHalvings; halvings++ {
			next := floats.AddScaledTo(make([]float64, e.n), z, math.Ldexp(1, -halvings), step)
			there := e.pass(next)
			if there.scalar <= before.scalar+lossRounding*(math.Abs(before.scalar)+float64(e.rows)) {
				z, last = next, there
			}
		}
		if last == before {
			break
		}
	}
	return z, last, false
}

// terms returns what multiplies each row's x in the equation.
func (e equation) terms(z []float64) []float64 {
	terms := e.means(z)
	for i, mean := range terms {
		terms[i] = e.weight(i) * e.family.gain(mean) * (e.targets[i] - mean)
	}
	return terms
}

// scatter returns the sum of the outer products of term·x. Rows that depend on each other
// are added up first: a record's candidates, or those of a small group. shift is added to each row's own, times its factor.
func (d *records) scatter(terms, factors, shift []float64) *mat.SymDense {
	add := func(sum []float64, i int32) {
		floats.AddScaled(sum, terms[i], d.row(int(i)))
		if shift != nil {
			floats.AddScaled(sum, factors[i], shift)
		}
	}
	clusters := len(d.links.offsets)
	members := d.links.members
	if d.clustersByGroup() {
		groups := split(d.links.groups)
		clusters = len(groups)
		members = func(group int) []int32 { return groups[group] }
	}
	return d.gather(clusters, d.n, 1, func(s *sums, cluster int) {
		sum := s.scratch[:d.n]
		clear(sum)
		for _, i := range members(cluster) {
			add(sum, i)
		}
		s.outer(0, sum, 1)
	}).matrix(0)
}

// clustersByGroup reports whether the groups are small, and so many that their scatter can be trusted.
func (d *records) clustersByGroup() bool {
	const groupsPerColumn = 10
	return d.links.hasSmallPools() && !d.links.hasRivals() && len(d.links.pools) >= groupsPerColumn*d.n
}

// fitPlainly takes every link as right. The covariance is a sandwich, unless the caller has said that they
// are: then it is the family's own, as statistical packages give it.
func (d *records) fitPlainly(ctx context.Context) estimate {
	e := equation{records: d, targets: d.y}
	start := make([]float64, d.n)
	start[0] = d.family.predictor(stat.Mean(d.y, nil))
	z, last, converged := e.solve(ctx, start)
	plain := estimate{method: Plain, z: z, converged: converged, freedom: d.rows - d.n, right: slices.Repeat([]float64{1}, d.rows)}
	bread := invert(last.matrix(0))
	if bread == nil || d.outOfTime(ctx) {
		return plain
	}
	const boundless = 1e6 // the variance of a fit that predicts some responses perfectly
	plain.converged = converged && bread.Trace() < boundless
	if d.given == nil || *d.given > 0 {
		plain.covariance = sandwich(bread, d.scatter(e.terms(z), nil, nil), d.n, float64(d.rows)/float64(plain.freedom))
		return plain
	}
	plain.covariance = bread
	if d.family.hasScale() {
		scale := d.scale(z, plain.right)
		plain.covariance.ScaleSym(scale*scale, bread)
	}
	return plain
}

// scale returns Pearson's estimate of the family's, from rows with the given weights.
func (d *records) scale(z, weights []float64) float64 {
	var squares float64
	for i, mean := range d.means(z) {
		squares += weights[i] * (d.y[i] - mean) * (d.y[i] - mean) / d.family.variance(mean)
	}
	return math.Sqrt(squares / max(floats.Sum(weights)-float64(d.n), 1))
}
