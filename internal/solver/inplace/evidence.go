package inplace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// A prediction is compared with the values of the rows up to nearShifts away, and of farShifts others spread over the table.
const (
	nearShifts = 2
	farShifts  = 60
)

// tolerances are tried as the distances within which these shares of the kept pairs lie.
var tolerances = [...]float64{0.5, 0.95}

// judge returns the descent's fit, with its evidence.
func (d *descent) judge() Fit {
	f := Fit{Point: d.point, Share: d.share(), Noise: d.widths[0], Log10FalseAlarms: math.Inf(1)}
	var distances []float64
	for i, weight := range d.weights {
		if weight > 0.5 {
			f.Kept = append(f.Kept, d.pairs[i])
			distances = append(distances, d.distance(i))
		}
	}
	if len(distances) == 0 {
		return f
	}
	slices.Sort(distances)
	for _, share := range tolerances {
		f.Log10FalseAlarms = min(f.Log10FalseAlarms, d.falseAlarms(distances[int(share*float64(len(distances)))]))
	}
	return f
}

// falseAlarms returns the log₁₀ of how many fits would have as many rows within a squared distance, if none were in place.
// Any n rows fix a fit, and each other row then lies that near with the chance that a wrong row's values do.
func (d *descent) falseAlarms(tolerance float64) float64 {
	rows := len(d.pairs)
	n := len(d.columns)
	var within int
	for i := range rows {
		if d.distance(i) <= tolerance {
			within++
		}
	}
	fits := math.Log(float64(rows*len(tolerances))) + combin.LogGeneralizedBinomial(float64(rows), float64(n))
	return (fits + logTail(within-n, rows-n, d.chanceWithin(tolerance))) / math.Ln10
}

// chanceWithin returns how often another row's values are within a squared distance of a prediction. Neighbours count
// by themselves, since two unrelated lists that are both sorted, or both drift, agree in place no more than they do one row apart.
func (d *descent) chanceWithin(tolerance float64) float64 {
	total := len(d.table.Pairs)
	others := min(farShifts, total-1)
	var near, far float64
	for i, place := range d.places {
		hit := func(shift int) float64 {
			other := d.table.Values.RawRowView(int(d.table.Pairs[(place+shift+total)%total].Value))
			var square float64
			for j, width := range d.widths {
				e := (other[j] - d.values[j][i] + d.residuals[j][i]) / width
				square += e * e
			}
			if square <= tolerance {
				return 1
			}
			return 0
		}
		for shift := 1; shift <= nearShifts; shift++ {
			near += hit(shift) + hit(-shift)
		}
		for j := range others {
			far += hit(1 + j*(total-1)/others)
		}
	}
	const unseen = 3 // hits that a count of none does not rule out
	rows := float64(len(d.places))
	return max(near/(2*nearShifts*rows), (far+unseen)/(rows*float64(others)))
}

// logTail is Chernoff's bound on the log of the chance of so many successes, or more, in so many trials.
func logTail(successes, trials int, chance float64) float64 {
	share := float64(successes) / float64(trials)
	if share <= chance {
		return 0
	}
	divergence := share * math.Log(share/chance)
	if share < 1 {
		divergence += (1 - share) * math.Log((1-share)/(1-chance))
	}
	return -float64(trials) * divergence
}

// openShare is the share of what some rows see of a direction on average, below which they leave one open.
const openShare = 0.15

// openDirections returns the unit vectors along which the pairs' rows say little.
func (t Table) openDirections(pairs []Pair) (directions [][]float64) {
	_, n := t.Design.Dims()
	gram := mat.NewSymDense(n, nil)
	for _, p := range pairs {
		gram.SymRankOne(gram, 1, t.Design.RowView(int(p.Row)))
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for j, value := range eigen.Values(nil) {
		if value < openShare*gram.Trace()/float64(n) {
			directions = append(directions, mat.Col(nil, j, &vectors))
		}
	}
	return directions
}
