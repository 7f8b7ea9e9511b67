package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// moved takes a step, but none that changes the scale or the odds more than e-fold.
func (m *mixture) moved(at, step []float64, length float64) []float64 {
	excess := max(1, floats.Norm(step[m.n:], math.Inf(1)))
	return floats.AddScaledTo(make([]float64, len(at)), at, length/excess, step)
}

// climb takes Newton's step where that gains, and else EM's, stretched while that has paid.
func (m *mixture) climb(ctx context.Context, at []float64, steps int) (top []float64, likelihood float64, converged bool) {
	// All were chosen by trial.
	const (
		shortNewton = 0.25 // the share of a step to try, if the whole one gains nothing
		shortEM     = 0.2
		stalledStep = 0.1 // as convergedStep, once no step gains
	)
	if m.outOfTime(ctx) {
		return at, math.Inf(-1), false
	}
	here := m.pass(at, observed)
	stretch := 1.0
	attempt := func(step []float64, length float64) bool {
		if m.outOfTime(ctx) {
			return false
		}
		next := m.moved(at, step, length)
		there := m.pass(next, observed)
		if there.scalar > here.scalar {
			at, here = next, there
		}
		return here == there
	}
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		newton := here.solve()
		if newton != nil {
			if floats.Dot(newton, here.vector) < convergedStep {
				return at, here.scalar, true
			}
			if attempt(newton, 1) || attempt(newton, shortNewton) {
				continue
			}
		}
		if m.outOfTime(ctx) {
			break
		}
		step := m.pass(at, complete).solve()
		switch {
		case step == nil:
			return at, here.scalar, false
		case attempt(step, 2*stretch):
			stretch *= 2
		case attempt(step, 1) || attempt(step, shortEM):
			stretch = 1
		default: // nothing gains, as at rounding level
			return at, here.scalar, floats.Dot(step, here.vector) < stalledStep
		}
	}
	return at, here.scalar, false
}

const (
	// Each start gets a few steps, and the best one many.
	startSteps = 25
	finalSteps = 300

	// Where the backgrounds or the level depend on the fit, they are renewed so many times.
	renewals = 3
)

// starts scale up the plain fit, whose direction the wrong links leave alone.
func (m *mixture) starts(plain []float64, o odds) (list [][]float64) {
	add := func(growth, scale float64) {
		const leastRate, mostRate = 0.02, 0.98 // which keep the log-odds moderate
		at := floats.ScaleTo(make([]float64, m.n), growth, plain)
		at[0] = plain[0]
		if m.family == Poisson || m.family == Gamma { // keep the mean response
			at[0] += math.Log(floats.Sum(m.means(plain)) / floats.Sum(m.means(at)))
		}
		level := o.level
		if m.learnsLevel {
			least, most := m.links.limits()
			rate := min(max(1-1/growth, least+leastRate*(most-least)), least+mostRate*(most-least))
			level = m.links.withRate(o, rate).level
		}
		list = append(list, slices.Concat(at, []float64{math.Log(max(scale, leastNoise)), level}, o.slopes))
	}
	if m.family != Gaussian {
		scale := m.scale(plain, slices.Repeat([]float64{1}, m.rows))
		for _, growth := range []float64{1, 1.4, 2, 3.5} {
			add(growth, scale/growth)
		}
		return list
	}
	explained := min(floats.Dot(plain[1:], plain[1:]), 1)
	for _, share := range []float64{explained, 0.3, 0.6, 0.85, 0.95, 0.99} { // of the variance
		if share >= explained {
			add(math.Sqrt((share+tiny)/(explained+tiny)), math.Sqrt(1-share))
		}
	}
	return list
}

// fitMixture returns the greatest likelihood from several starts. The rate is learnt if none is given.
func (d *records) fitMixture(ctx context.Context, plain []float64, o odds, rate *float64) *mixture {
	m := &mixture{records: d, learnsLevel: rate == nil, fixedRate: rate}
	starts := m.starts(plain, o)
	m.at = starts[len(starts)/2]
	m.renew(false)
	highest := math.Inf(-1)
	for _, start := range starts {
		at, likelihood, _ := m.climb(ctx, start, startSteps)
		if likelihood > highest {
			m.at = at
			highest = likelihood
		}
	}
	m.settle(ctx, renewals)
	return m
}

// on returns the mixture fitted to other records, such as all of those that it had a sample of; and at a given rate, if that is not nil.
func (m *mixture) on(ctx context.Context, d *records, rate *float64) *mixture {
	other := &mixture{records: d, learnsLevel: rate == nil, fixedRate: rate, at: slices.Clone(m.at)}
	other.renew(false)
	other.settle(ctx, 1) // since it starts near the top
	return other
}

// renew sets the level for a given rate, and the backgrounds. If informed, those use the rows' probabilities so far.
func (m *mixture) renew(informed bool) {
	if m.fixedRate != nil {
		m.at[m.n+1] = m.links.withRate(m.odds(m.at), *m.fixedRate).level
	}
	moved := m.links.chances(m.odds(m.at))
	if informed && !m.links.hasSmallPools() {
		for i, right := range m.right() {
			moved[i] = 1 - right
		}
	}
	m.backgrounds = m.records.backgrounds(moved, m.at[:m.n], m.at[m.n])
}

// settle climbs to the top. Where some rows are likelier wrong than others, the responses that moved are no fair sample of all.
func (m *mixture) settle(ctx context.Context, rounds int) {
	uneven := len(m.links.covariates) > 0 || slices.ContainsFunc(m.links.offsets, func(x float64) bool { return x != 0 && !math.IsInf(x, 0) })
	for round := 0; ; round++ {
		m.at, _, m.converged = m.climb(ctx, m.at, finalSteps)
		if round == rounds || !uneven && !m.links.hasSmallPools() || ctx.Err() != nil {
			return
		}
		m.renew(uneven)
	}
}
