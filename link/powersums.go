package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// powerSums equates each block's sums of the first three powers of its responses with
// what its predictions and the noise lead one to expect. Those equations hold on average
// under any shuffle, so their solution is consistent, unlike that of a hard matching.
// Its parameters are the fit, and the noise's second and third moments.
type powerSums struct {
	*records
	blocks [][]int32
}

// trust weights the powers. The higher ones lean on the extreme rows, where a real relation is least linear.
var trust = [...]float64{1, 0.5, 0.25}

// pass returns the equations' weighted sum, their information, and the scatter of the blocks' terms.
func (p powerSums) pass(at []float64, powers int, scatter bool) *sums {
	n, fitted := p.n, p.predict(at[:p.n])
	v, skew := at[n], at[n+1] // the noise's variance and third moment
	return p.gather(len(p.blocks), n+2, 2, func(s *sums, b int) {
		rows := p.blocks[b]
		count := float64(len(p.blocks[b]))
		var centre float64
		for _, i := range rows {
			centre += fitted[i] / count
		}
		// Each power, less what the noise adds to it, misses its prediction's by so much, at such a slope.
		var miss [3]float64
		var t2, t3, t4 float64 // the sums of the powers of the centred predictions
		clear(s.scratch)
		slopes := [3][]float64{s.scratch[:n+2], s.scratch[n+2:][:n+2], s.scratch[2*(n+2):][:n+2]}
		for _, i := range rows {
			y, t := p.y[i]-centre, fitted[i]-centre
			miss[0] = miss[0] + y - t
			miss[1] = miss[1] + y*y - v - t*t
			miss[2] = miss[2] + y*y*y - 3*v*y - skew - t*t*t
			t2 += t * t
			t3 += t * t * t
			t4 += t * t * t * t
			for k, slope := range [...]float64{1, 2 * t, 3 * t * t} {
				floats.AddScaled(slopes[k][:n], slope, p.row(int(i)))
			}
		}
		slopes[1][n] = count
		slopes[2][n+1] = count

		// Their covariance under Gaussian noise, over v, is the weighting. Eliminating it makes them independent.
		c := [3][3]float64{
			{count, 0, 3 * t2},
			{0, 4*t2 + 2*count*v, 6 * t3},
			{3 * t2, 6 * t3, 9*t4 + 18*t2*v + 6*count*v*v},
		}
		term := s.scratch[3*(n+2):]
		for k := range powers {
			const cancelled = 1e-13 // a share of its terms at which what is left of a variance is rounding error
			if c[k][k] < cancelled*(c[k][k]+t4*float64(k/2)) || c[k][k] <= 0 {
				continue
			}
			for l := k + 1; l < powers; l++ {
				factor := c[l][k] / c[k][k]
				miss[l] -= factor * miss[k]
				c[l][l] -= factor * c[k][l]
				floats.AddScaled(slopes[l], -factor, slopes[k])
			}
			floats.AddScaled(term, trust[k]*miss[k]/c[k][k], slopes[k])
			s.outer(0, slopes[k], trust[k]/c[k][k])
		}
		// The scatter of the means tells the variance too, and in large blocks better than the squares do.
		scattered := miss[0] * miss[0] / count * float64(len(p.blocks)) / float64(len(p.blocks)-n)
		s.scalar += scattered
		if powers > 1 && count > 1 {
			term[n] += (scattered - v) / (2 * v)
			s.matrices[0][n*(n+2)+n] += 1 / (2 * v)
		}
		floats.Add(s.vector, term)
		if scatter {
			s.outer(1, term, 1)
		}
	})
}

// Limits on the steps of powerSums.fit, chosen by trial.
const (
	mostPowerSteps  = 50
	undampedSteps   = 8
	mostVarianceCut = 0.7   // the share of the variance that one step may take off
	exactVariance   = 1e-10 // below which the block means fit exactly, and the higher powers have nothing to add
)

// fit starts from the block means alone, and keeps that if the higher powers do not settle.
func (p powerSums) fit(ctx context.Context) estimate {
	n, means := p.n, make([]float64, p.n+2)
	freedom := len(p.blocks) - n
	firstPower := func() *sums {
		s := p.pass(means, 1, true)
		s.matrices[0][n*(n+2)+n] = 1
		s.matrices[0][(n+1)*(n+2)+n+1] = 1
		return s
	}
	for range 2 {
		step := firstPower().solve()
		if step != nil {
			floats.Add(means, step)
		}
	}
	last := firstPower()
	means[n] = max(last.scalar/float64(len(p.blocks)), leastNoise*leastNoise)
	e := p.conclude(means, last, freedom)

	at := slices.Clone(means)
	for steps := 0; steps < mostPowerSteps && ctx.Err() == nil && means[n] > exactVariance; steps++ {
		s := p.pass(at, 3, false)
		step := s.solve()
		if step == nil {
			break
		}
		if floats.Dot(step, s.vector) < convergedStep*at[n] {
			return p.conclude(at, p.pass(at, 3, true), freedom)
		}
		// The variance stays positive, and later steps are damped in case they circle.
		length := min(1, undampedSteps/float64(steps+1), mostVarianceCut*at[n]/max(-step[n], tiny))
		floats.AddScaled(at, length, step)
	}
	e.converged = ctx.Err() == nil
	return e
}

func (p powerSums) conclude(at []float64, s *sums, freedom int) estimate {
	e := estimate{method: GroupSums, z: at[:p.n], scale: math.Sqrt(at[p.n]), freedom: freedom, converged: true}
	bread := invert(s.matrix(0))
	if bread == nil {
		return e
	}
	// The sandwich allows for noise of any kind, but runs low with few blocks, where the model's own is safer.
	e.covariance = sandwich(bread, s.matrix(1), p.n, float64(len(p.blocks))/float64(freedom))
	model := sandwich(bread, s.matrix(0), p.n, at[p.n])
	const ( // chosen by trial
		fewBlocks       = 100
		leastModelShare = 0.5
	)
	if freedom < fewBlocks && model.Trace() > leastModelShare*e.covariance.Trace() {
		e.covariance = model
	}
	return e
}
