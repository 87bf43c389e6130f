package phasor

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// model is what a window's samples are taken to be: a polynomial for the offset, and some harmonics.
type model struct {
	frequency Hertz
	degree    int // of the offset; 0 is a constant
	harmonics int // the highest order, if the samples are close enough for it
}

// fitted is a model's best match.
type fitted struct {
	harmonics Spectrum // empty if there is no match
	offset    float64  // in the middle of the window
	residual  float64  // the RMS of what the model leaves unexplained
}

// impurity is the residual as a share of the fundamental.
func (f fitted) impurity() float64 { return f.residual / cmplx.Abs(f.harmonics.Fundamental()) }

// samples are those of a window that a fit uses.
type samples struct {
	times, values []float64
	gap           float64 // the longest time without one
}

// take thins a fast recording, since more samples cost time and add nothing.
func (s Signal) take(w Window, f Hertz) samples {
	const mostPerCycle = 256

	var taken samples
	closest := f.Period() / mostPerCycle
	last := w.From
	first, end := s.Within(w)
	for i := first; i < end; i++ {
		interval := s.Times[i] - last
		tooClose := interval < closest && len(taken.times) > 0
		if tooClose || !isNumber(s.Value(i)) {
			continue
		}
		taken.times = append(taken.times, s.Times[i]+s.Skew)
		taken.values = append(taken.values, s.Value(i))
		taken.gap = max(taken.gap, interval)
		last = s.Times[i]
	}
	taken.gap = max(taken.gap, w.To-last)
	return taken
}

// fit finds the model's coefficients by least squares.
// Unlike a Fourier sum, it needs no whole number of samples in a cycle, and no steady rate.
func (m model) fit(s Signal, w Window) fitted {
	taken := s.take(w, m.frequency)
	perCycle := m.frequency.Period() / taken.gap
	if !(perCycle >= leastPerCycle) {
		return fitted{}
	}

	count := len(taken.times)
	belowNyquist := int(min(perCycle-1, float64(count)) / 2)
	m.harmonics = min(m.harmonics, belowNyquist, (count-m.degree-2)/2)
	if m.harmonics < 1 {
		return fitted{}
	}

	basis := m.basis(taken.times, w)
	values := mat.NewVecDense(count, taken.values)
	solution, solved := leastSquares(basis, values)
	if !solved {
		return fitted{}
	}

	var unexplained mat.VecDense
	unexplained.MulVec(basis, solution)
	unexplained.SubVec(values, &unexplained)
	result := fitted{
		offset:   solution.AtVec(0),
		residual: unexplained.Norm(2) / math.Sqrt(float64(count)),
	}
	for column := m.degree + 1; column < solution.Len(); column += 2 {
		peak := complex(solution.AtVec(column), -solution.AtVec(column+1))
		result.harmonics = append(result.harmonics, peak/math.Sqrt2)
	}
	return result
}

// basis has a row for each time: the powers of its place in the window, then each harmonic's cosine and sine.
func (m model) basis(times []float64, w Window) *mat.Dense {
	var cells []float64
	for _, t := range times {
		place := 2*(t-w.From)/w.Length() - 1
		power := 1.0
		for range m.degree + 1 {
			cells = append(cells, power)
			power *= place
		}

		turn := cmplx.Rect(1, m.frequency.angular()*t)
		harmonic := turn
		for range m.harmonics {
			cells = append(cells, real(harmonic), imag(harmonic))
			harmonic *= turn
		}
	}
	return mat.NewDense(len(times), len(cells)/len(times), cells)
}

// leastSquares solves the normal equations, which is safe since the columns are close to orthogonal.
func leastSquares(basis *mat.Dense, values *mat.VecDense) (*mat.VecDense, bool) {
	var normal mat.SymDense
	normal.SymOuterK(1, basis.T())
	var factors mat.Cholesky
	if !factors.Factorize(&normal) {
		return nil, false
	}

	var projected, solution mat.VecDense
	projected.MulVec(basis.T(), values)
	err := factors.SolveVecTo(&solution, &projected)
	return &solution, err == nil
}
