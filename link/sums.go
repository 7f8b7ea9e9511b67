package link

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/precise"
)

// sums are what one pass over the records adds up.
type sums struct {
	scalar   float64
	vector   []float64
	matrices [][]float64 // their upper triangles

	scratch []float64 // for the pass to use, four vectors long

	// These are for a pass to use too, for the rows of one record.
	densities []logDensity
	right     []float64
}

// outer adds weight·v·vᵀ to a matrix.
func (s *sums) outer(matrix int, v []float64, weight float64) {
	n := len(s.vector)
	for j, x := range v {
		floats.AddScaled(s.matrices[matrix][j*n+j:][:len(v)-j], weight*x, v[j:])
	}
}

func (s *sums) matrix(i int) *mat.SymDense { return mat.NewSymDense(len(s.vector), s.matrices[i]) }

// gather calls add for each of so many items. The parts into which it cuts them do not
// depend on the threads, so neither does the rounding.
func (d *records) gather(items, size, matrices int, add func(s *sums, item int)) *sums {
	const ( // chosen by trial
		mostParts    = 32
		itemsPerPart = 2000
	)
	parts := make([]*sums, min(mostParts, 1+items/itemsPerPart))
	parallel.Team(d.threads).Each(context.Background(), len(parts), func(p int) {
		s := &sums{vector: make([]float64, size), scratch: make([]float64, 4*size)}
		for range matrices {
			s.matrices = append(s.matrices, make([]float64, size*size))
		}
		for item := p * items / len(parts); item < (p+1)*items/len(parts); item++ {
			add(s, item)
		}
		parts[p] = s
	})
	for _, s := range parts[1:] {
		parts[0].scalar += s.scalar
		floats.Add(parts[0].vector, s.vector)
		for i, m := range s.matrices {
			floats.Add(parts[0].matrices[i], m)
		}
	}
	return parts[0]
}

// solve returns the inverse of the first matrix times the vector, or nil unless the matrix is positive definite.
func (s *sums) solve() []float64 {
	inverse := invert(s.matrix(0))
	if inverse == nil {
		return nil
	}
	var step mat.VecDense
	step.MulVec(inverse, mat.NewVecDense(len(s.vector), s.vector))
	return step.RawVector().Data
}

// invert returns nil unless the matrix is positive definite. It scales the diagonal to 1, since
// the parameters differ widely in precision, and adds a little, since some may have none.
func invert(a *mat.SymDense) *mat.SymDense {
	n := a.SymmetricDim()
	scaled := func(from *mat.SymDense, extra float64) *mat.SymDense {
		to := mat.NewSymDense(n, nil)
		for i := range n {
			for j := i; j < n; j++ {
				to.SetSym(i, j, from.At(i, j)/math.Sqrt(a.At(i, i))/math.Sqrt(a.At(j, j)))
			}
			to.SetSym(i, i, to.At(i, i)+extra)
		}
		return to
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	const little = 1e-11
	unit := scaled(a, little)
	if !precise.Finite(mat.Sum(unit)) || !factor.Factorize(unit) || factor.InverseTo(&inverse) != nil {
		return nil
	}
	return scaled(&inverse, 0)
}

// sandwich is the robust estimate of a covariance, where bread is the inverse of the information and filling the scatter of
// the gradients. It returns factor times the first n rows and columns of bread·filling·bread.
func sandwich(bread, filling *mat.SymDense, n int, factor float64) *mat.SymDense {
	var product mat.Dense
	product.Product(bread, filling, bread)
	product.Scale(factor, &product)
	return mat.NewSymDense(n, mat.DenseCopyOf(product.Slice(0, n, 0, n)).RawMatrix().Data)
}

// outerAt is outer for a part of a vector, from the given place, and the first matrix.
func (s *sums) outerAt(place int, v []float64, weight float64) {
	n := len(s.vector)
	for j, x := range v {
		for l, y := range v[j:] {
			s.matrices[0][(place+j)*(n+1)+l] += weight * x * y
		}
	}
}
