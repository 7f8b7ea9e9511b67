package joint

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/precise"
)

// invariants are what no matching changes, where every row and every value is matched: the responses' inner
// products, and their sums. They bound a cell with no assignment. docs/proof.md derives the bound.
type invariants struct {
	*Problem
	products *mat.Dense // YᵀY

	// For the constant vector e of norm 1, these are eᵀY and eᵀU.
	sums, levels []float64

	slack float64 // for rounding, in a product or a sum
}

// newInvariants returns nil if a matching leaves anything out.
func (p *Problem) newInvariants() *invariants {
	if p.pairs() < max(p.rows(), p.values()) {
		return nil
	}
	v := &invariants{Problem: p, products: &mat.Dense{}, sums: make([]float64, p.responses()), levels: make([]float64, p.columns())}
	v.products.Mul(p.Values.T(), p.Values)
	for i := range p.rows() {
		floats.AddScaled(v.sums, 1/math.Sqrt(float64(p.rows())), p.Values.RawRowView(i))
		floats.AddScaled(v.levels, 1/math.Sqrt(float64(p.rows())), p.Design.RawRowView(i))
	}
	v.slack = (precise.Inflate - 1 + float64(p.columns())*p.Drift) * max(1, v.products.Trace())
	return v
}

// bound returns a lower bound on the objective of the fits in a cell.
func (v *invariants) bound(z, half []float64) float64 {
	if v == nil {
		return 0
	}
	var byLengths, bySums, byProducts float64
	for j := range v.responses() {
		centre := v.response(z, j)
		reach := v.response(half, j)
		var longest, sumReach float64
		for l, x := range centre {
			longest += (math.Abs(x) + reach[l]) * (math.Abs(x) + reach[l])
			sumReach += math.Abs(v.levels[l]) * reach[l]
		}
		byLengths += max(0, v.products.At(j, j)-longest-v.slack)
		miss := max(0, math.Abs(v.sums[j]-floats.Dot(v.levels, centre))-sumReach-v.slack)
		bySums += miss * miss
		for other := range j {
			byProducts = max(byProducts, 2*v.productMiss(j, other, z, half))
		}
	}
	return max(byLengths, bySums, byProducts) / precise.Inflate
}

// productMiss returns the least difference, over a cell, between two responses' inner product and that of their coefficients.
func (v *invariants) productMiss(first, second int, z, half []float64) float64 {
	a := v.response(z, first)
	b := v.response(z, second)
	aHalf := v.response(half, first)
	bHalf := v.response(half, second)
	var reach float64
	for l := range a {
		reach += math.Abs(a[l])*bHalf[l] + math.Abs(b[l])*aHalf[l] + aHalf[l]*bHalf[l]
	}
	return math.Abs(v.products.At(first, second)-floats.Dot(a, b)) - reach - v.slack
}
