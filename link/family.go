package link

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// In this file η is a row's linear predictor, and μ its expected response.

// mean returns μ.
func (f Family) mean(eta float64) float64 {
	switch f {
	case Gaussian:
		return eta
	case Binomial:
		return logistic(eta)
	}
	return math.Exp(eta)
}

// predictor returns the η of a mean.
func (f Family) predictor(mean float64) float64 {
	switch f {
	case Gaussian:
		return mean
	case Binomial:
		return logit(mean)
	}
	return math.Log(mean)
}

// variance returns the response's, but for a constant factor.
func (f Family) variance(mean float64) float64 {
	switch f {
	case Gaussian:
		return 1
	case Binomial:
		return max(mean*(1-mean), tiny)
	case Poisson:
		return max(mean, tiny)
	}
	return max(mean*mean, tiny)
}

// slope returns the derivative of μ by η.
func (f Family) slope(mean float64) float64 {
	if f == Gamma {
		return mean
	}
	return f.variance(mean)
}

// gain returns what multiplies y − μ in the plain fit's equations: the slope over the variance.
func (f Family) gain(mean float64) float64 {
	if f == Gamma {
		return 1 / mean
	}
	return 1
}

// loss returns what the plain fit minimises. It takes any y, even one that the family could not give.
func (f Family) loss(eta, y float64) float64 {
	switch f {
	case Gaussian:
		return (y - eta) * (y - eta) / 2
	case Binomial:
		return softPlus(eta) - y*eta
	case Poisson:
		return math.Exp(eta) - y*eta
	}
	return y*math.Exp(-eta) + eta
}

// hasScale reports whether the mean leaves the noise open.
func (f Family) hasScale() bool { return f == Gaussian || f == Gamma }

// logDensity is that of a response, with its derivatives by η and by the log of the scale. The second ones are negated.
type logDensity struct {
	value, byEta, byScale        float64
	etaEta, etaScale, scaleScale float64

	// These are the means of the second derivatives, and a residual with a variance of 1.
	meanEtaEta, meanScaleScale float64
	standard                   float64
}

// density returns the family's at a scale: the standard deviation for Gaussian, and that over the mean for Gamma.
func (f Family) density(logScale float64) func(eta, y float64) logDensity {
	scale := math.Exp(logScale)
	switch f {
	case Gaussian:
		constant := -logScale - math.Log(2*math.Pi)/2
		information := 1 / (scale * scale)
		return func(eta, y float64) logDensity {
			u := (y - eta) / scale
			return logDensity{
				value: constant - u*u/2, byEta: u / scale, byScale: u*u - 1,
				etaEta: information, etaScale: 2 * u / scale, scaleScale: 2 * u * u,
				meanEtaEta: information, meanScaleScale: 2, standard: u,
			}
		}
	case Gamma:
		return gammaDensity(scale)
	}
	return func(eta, y float64) logDensity {
		mean := f.mean(eta)
		variance := f.variance(mean)
		logFactorial, _ := math.Lgamma(y + 1)
		return logDensity{
			value: -f.loss(eta, y) - logFactorial, byEta: y - mean,
			etaEta: variance, meanEtaEta: variance, standard: (y - mean) / math.Sqrt(variance),
		}
	}
}

func gammaDensity(scale float64) func(eta, y float64) logDensity {
	shape := 1 / (scale * scale)
	logGamma, _ := math.Lgamma(shape)
	constant := shape*math.Log(shape) - logGamma
	centre := math.Log(shape) + 1 - mathext.Digamma(shape)
	information := 4 * shape * shape * (mathext.Zeta(2, shape) - 1/shape) // Hurwitz's ζ(2, ·) is the trigamma function
	return func(eta, y float64) logDensity {
		logY := math.Log(y)
		ratio := math.Exp(logY - eta)
		shortfall := logY - eta - ratio
		byShape := centre + shortfall
		return logDensity{
			value: constant + shape*shortfall - logY, byEta: shape * (ratio - 1), byScale: -2 * shape * byShape,
			etaEta: shape * ratio, etaScale: 2 * shape * (ratio - 1), scaleScale: information - 4*shape*byShape,
			meanEtaEta: shape, meanScaleScale: information, standard: (ratio - 1) / scale,
		}
	}
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
func logit(p float64) float64    { return math.Log(p) - math.Log1p(-p) }
func softPlus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }
