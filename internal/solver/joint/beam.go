package joint

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The furthest points of a shape stand out: few others have their lengths, and their inner products with each other are
// large. A beam search gives each in turn a partner among the other shape's furthest, and keeps the lists that agree best.

// An outskirts is the points of a shape that are furthest from its centre, the furthest first.
type outskirts struct {
	indices []int
	gram    *mat.Dense // their inner products, less on the diagonal what the other shape cannot show
}

// newOutskirts takes so many points, of which the other shape shows all but so many axes.
func newOutskirts(points *mat.Dense, count, hidden int) outskirts {
	all, width := points.Dims()
	lengths := make([]float64, all)
	for i := range lengths {
		lengths[i] = -floats.Dot(points.RawRowView(i), points.RawRowView(i))
	}
	o := outskirts{indices: make([]int, all), gram: &mat.Dense{}}
	floats.ArgsortStable(lengths, o.indices)
	o.indices = o.indices[:min(count, all)]
	chosen := mat.NewDense(len(o.indices), width, nil)
	for i, index := range o.indices {
		chosen.SetRow(i, points.RawRowView(index))
	}
	o.gram.Mul(chosen, chosen.T())
	for i := range o.indices {
		o.gram.Set(i, i, o.gram.At(i, i)-float64(hidden))
	}
	return o
}

// A guess is partners for the first few points, and the sum of the squared differences between their inner products.
type guess struct {
	partners []int32
	cost     float64
}

// An extension is a guess with one more partner.
type extension struct {
	cost           float64
	guess, partner int32
}

// beam returns up to width guesses for all the points of short, the best first; or none once ctx is done.
func beam(ctx context.Context, short, long outskirts, width int) []guess {
	guesses := []guess{{}}
	for depth := range short.indices {
		extensions := extend(ctx, guesses, short.gram.RawRowView(depth)[:depth+1], long.gram, width)
		if ctx.Err() != nil {
			return nil
		}
		longer := make([]guess, len(extensions))
		for i, e := range extensions {
			longer[i] = guess{partners: append(slices.Clip(guesses[e.guess].partners), e.partner), cost: e.cost}
		}
		guesses = longer
	}
	return guesses
}

// extend returns the cheapest ways to give a partner to the next point. own holds its inner products with the earlier ones, and itself.
func extend(ctx context.Context, guesses []guess, own []float64, gram *mat.Dense, width int) (best []extension) {
	depth := len(own) - 1
	// A squared length varies twice as much as an inner product does.
	byLength := make([]extension, gram.RawMatrix().Rows)
	for j := range byLength {
		miss := gram.At(j, j) - own[depth]
		byLength[j] = extension{cost: miss * miss / 2, partner: int32(j)}
	}
	cheaper := func(a, b extension) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.guess, b.guess), cmp.Compare(a.partner, b.partner))
	}
	slices.SortFunc(byLength, cheaper)
	limit := float64(1 << 62)
	keepBest := func() {
		slices.SortFunc(best, cheaper)
		if len(best) >= width {
			best = best[:width]
			limit = best[width-1].cost
		}
	}
	for i := 0; i < len(guesses) && ctx.Err() == nil; i++ {
		for _, e := range byLength {
			e.cost += guesses[i].cost
			if e.cost >= limit {
				break
			}
			e.guess = int32(i)
			e.cost = disagreement(e, guesses[i].partners, own, gram.RawRowView(int(e.partner)), limit)
			if e.cost < limit {
				best = append(best, e)
			}
		}
		if len(best) >= 2*width {
			keepBest()
		}
	}
	keepBest()
	return best
}

// disagreement adds the inner products to an extension's cost. It returns the limit, or more, if that is reached or the partner is taken.
func disagreement(e extension, partners []int32, own, theirs []float64, limit float64) float64 {
	for d, earlier := range partners {
		miss := theirs[earlier] - own[d]
		e.cost += miss * miss
		if e.cost >= limit || earlier == e.partner {
			return limit
		}
	}
	return e.cost
}
