package link

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Wrong links put responses everywhere, even where the relation puts none. So count the rows in the places that suit
// right links least, and divide by the share of made-up wrong links that fall there. Right links can only add
// to the count, so that bounds the rate from above whatever the model. It estimates the rate if those places are
// empty of right links, which shows in its being the same in all of them: a floor, and not the tail of the noise.

const (
	// The links are counted in bins of their log ratio, on a scale that is linear near zero and logarithmic far from it.
	censusBins     = 320
	lowestBin      = -16
	binsPerUnit    = 16
	madeUpLinks    = 400_000 // in all, unless the rows are more
	mostMadeUpEach = 50

	// A place suits right links little if they are so many times as thick there as wrong ones.
	remoteRatio = 0.05

	// The upper bound is so many standard errors above a count. It is the least of several, so they are more than two.
	boundErrors = 2.5

	// A part counts only if wrong links alone would put so many rows in it.
	fewestExpected = 10

	censusStream = 13
)

// A census counts links by bin, and by whether the response is below or above its prediction.
type census struct {
	rows   float64
	pooled float64
	bins   []uint16 // of each row

	counts [2][censusBins]float64
	shares [2][censusBins]float64 // of the made-up links
}

func binOf(logRatio float64) int {
	return int(min(max((math.Asinh(logRatio)-lowestBin)*binsPerUnit, 0), censusBins-1))
}

func ratioOf(bin int) float64 { return math.Exp(math.Sinh((float64(bin)+0.5)/binsPerUnit + lowestBin)) }

func (f *flexible) takeCensus(d *records, r *ranking) census {
	c := census{rows: float64(d.rows), pooled: float64(d.links.pooled()), bins: make([]uint16, d.rows)}
	for i := range int32(d.rows) {
		c.bins[i] = uint16(binOf(f.logRatio(r, i, i)))
	}
	side := func(i, j int32) int {
		if r.scores[j] > r.predictions[i] {
			return 1
		}
		return 0
	}
	// Only the chances' ratios matter here, so they are taken at a rate that is not zero.
	least, most := d.links.limits()
	rate, _ := f.pilot.links.rate(f.odds)
	chances := d.links.chances(d.links.withRate(f.odds, max(rate, least+(most-least)/100)))
	rng := rand.New(rand.NewPCG(0, censusStream))
	each := min(max(madeUpLinks/max(int(c.pooled), 1), 1), mostMadeUpEach)
	var total float64
	for _, rows := range d.links.pools {
		var mean float64
		for _, i := range rows {
			mean += chances[i] / float64(len(rows))
		}
		for place, i := range rows {
			c.counts[side(i, i)][c.bins[i]]++
			for k := 0; k < each && len(rows) > 1; k++ {
				j := rows[(place+1+rng.IntN(len(rows)-1))%len(rows)]
				weight := chances[i] * chances[j] / (mean + tiny)
				c.shares[side(i, j)][binOf(f.logRatio(r, i, j))] += weight
				total += weight
			}
		}
	}
	for s := range c.shares {
		floats.Scale(1/(total+tiny), c.shares[s][:])
	}
	return c
}

// A part is some of the bins, on one side or both.
type part struct {
	count, share float64
	leak         float64 // the share of right links that the model puts there
}

// The sides of a part.
var (
	below     = []int{0}
	above     = []int{1}
	bothSides = []int{0, 1}
)

// part sums the bins below the given one.
func (c *census) part(end int, sides []int) (p part) {
	for _, s := range sides {
		for bin := range end {
			p.count += c.counts[s][bin]
			p.share += c.shares[s][bin]
			p.leak += c.shares[s][bin] * min(ratioOf(bin), 1)
		}
	}
	return p
}

// reaching returns the end of the lowest bins that hold the given share of the made-up links.
func (c *census) reaching(share float64) (end int) {
	for ; end < censusBins && share > 0; end++ {
		share -= c.shares[0][end] + c.shares[1][end]
	}
	return end
}

// rate returns a part's estimate, and its standard error.
func (c *census) rate(p part) (rate, deviation float64) {
	wrong := (p.count - p.leak*c.pooled) / (p.share - p.leak)
	return max(wrong, 0) / c.rows, math.Sqrt(p.count*(1-p.share)+1) / p.share / c.rows
}

// A floor is what a census says of the rate.
type floor struct {
	// remote is the share of wrong links that land where right ones hardly do. It measures the relation's strength.
	remote float64

	// upper is the bound. rate and doubt are the estimate and its error, if there are such places.
	upper, rate, doubt float64

	// uneven says that some of those places hold far more than others.
	uneven bool
}

func (c *census) floor() floor {
	f := floor{upper: c.pooled / c.rows, doubt: 1}
	for share := 0.8; share*c.pooled >= fewestExpected/2; share /= math.Sqrt2 {
		for _, sides := range [][]int{bothSides, below, above} {
			p := c.part(c.reaching(share), sides)
			// This is near Poisson's upper limit, even for a count of none.
			limit := p.count + boundErrors*math.Sqrt(p.count*(1-p.share)+1) + boundErrors*boundErrors/3
			f.upper = min(f.upper, limit/(p.share+tiny)/c.rows)
		}
	}
	end := binOf(math.Log(remoteRatio))
	whole := c.part(end, bothSides)
	f.remote = whole.share
	if whole.share*c.pooled < fewestExpected {
		return f
	}
	f.rate, f.doubt = c.rate(whole)
	wholeRate, wholeDoubt := f.rate, f.doubt
	outer := c.reaching(whole.share / 2)
	for _, p := range []part{c.part(outer, bothSides), c.part(end, below), c.part(end, above), c.part(outer, below), c.part(outer, above)} {
		if p.share*c.pooled < fewestExpected {
			continue
		}
		// The error is taken at the whole's rate, since a count that is low by luck would understate its own.
		rate, _ := c.rate(p)
		_, doubt := c.rate(part{count: wholeRate * c.rows * p.share, share: p.share})
		apart := math.Sqrt(max(doubt*doubt-wholeDoubt*wholeDoubt, 0))
		// A difference that chance cannot explain is put down to right links in the rest: all of it, once it is twice that.
		excess := wholeRate - rate - unevenErrors*apart
		lowered := max(rate, wholeRate-2*excess)
		if lowered < f.rate {
			f.rate = lowered
			f.doubt = math.Hypot(doubt, (wholeRate-f.rate)/2)
			f.uneven = f.uneven || excess > unevenShare*wholeRate
		}
	}
	// If some rows are likelier wrong than others, the emptiest part bounds only the least of their rates.
	if f.remote >= leastRemote {
		f.upper = min(max(f.upper, wholeRate+wholeDoubt), c.pooled/c.rows)
	}
	f.upper = max(f.upper, f.rate)
	return f
}

// A part is lower than the whole if it is by so many standard errors, and the floor is uneven if it is by this share more.
const (
	unevenErrors = 2
	unevenShare  = 0.2
)

// logRatios returns the log of how much likelier each row's bin is for a right link than for a wrong one, if
// the given share of all are wrong. They come from the counts, made to rise with the model's own ratio, so they hold where that does not.
func (c *census) logRatios(rate float64) []float64 {
	type run struct {
		count, share float64
		end          int
	}
	var runs []run
	for bin := range censusBins { // pool adjacent violators
		const leastShare = 1e-12
		runs = append(runs, run{c.counts[0][bin] + c.counts[1][bin], c.shares[0][bin] + c.shares[1][bin] + leastShare, bin + 1})
		for n := len(runs) - 1; n > 0 && runs[n].count*runs[n-1].share <= runs[n-1].count*runs[n].share; n-- {
			runs = append(runs[:n-1], run{runs[n-1].count + runs[n].count, runs[n-1].share + runs[n].share, bin + 1})
		}
	}
	wrong := rate * c.rows
	var byBin []float64
	for _, r := range runs {
		const leastRatio = 1e-4
		ratio := (r.count/r.share - wrong) / max(c.pooled-wrong, 1)
		for len(byBin) < r.end {
			byBin = append(byBin, math.Log(max(ratio, leastRatio)))
		}
	}
	logs := make([]float64, len(c.bins))
	for i, bin := range c.bins {
		logs[i] = byBin[bin]
	}
	return logs
}
