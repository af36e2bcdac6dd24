package generate

import (
	"math"
	"math/rand/v2"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

var reservoirParams = []param.Param{
	{Name: "m", Default: 8, Min: 2, Max: 400, Whole: true},
	{Name: "decades", Default: 4, Max: 12, Whole: true},
	{Name: "days", Default: 30, Min: 1e-3, Max: 1e5},
	seed,
}

func reservoirSize(v param.Values) (int, int64) {
	n := 2 * points(v.Int("m"), 3)
	return n, 14 * int64(n)
}

// All is in SI units, as a simulator has it, so the columns of the pressures are about 10⁵
// times smaller than those of the saturations.
const (
	cellWidth, cellHeight = 10.0, 2.0
	porosity              = 0.2
	meanPermeability      = 1e-13
	verticalShare         = 0.1 // of the horizontal permeability
	meanPressure          = 3e7
	pressureDrop          = 1e5 // from a cell to the next, towards the producer
	drawdown              = 1e6 // between a well and its cells
	wellFactor            = 4.0 // Peaceman's 2πh/ln(r₀/r), in metres
)

// The phases are water and oil.
var (
	viscosity       = [2]float64{1e-3, 5e-3}
	compressibility = [2]float64{4e-10, 1e-9}
)

// A cellState is the two unknowns of a cell: the pressure, and the saturation of water.
type cellState struct{ p, s float64 }

// saturation returns the share of the pores that a phase fills, and its derivative by s.
func (c cellState) saturation(phase int) (share, slope float64) {
	if phase == 0 {
		return c.s, 1
	}
	return 1 - c.s, -1
}

// mobility returns share²/viscosity, and its derivative by s.
func (c cellState) mobility(phase int) (mobility, slope float64) {
	share, sign := c.saturation(phase)
	return share * share / viscosity[phase], 2 * share * sign / viscosity[phase]
}

// A waterflood is a box of m³ cells, with an injector of water through one vertical edge and a
// producer through the opposite one. Both hold their pressure.
type waterflood struct {
	cells        box
	permeability []float64
	old          []cellState // at the start of the time step
	seconds      float64
}

// reservoir is the first Newton step of a fully implicit time step of a waterflood.
func reservoir(_ int, v param.Values) (System, error) {
	w := newWaterflood(v)
	return w.linearise(w.old)
}

func newWaterflood(v param.Values) waterflood {
	m, rng := v.Int("m"), random(v)
	w := waterflood{cells: box{m, m, m}, seconds: 86400 * v["days"]}
	octaves := v["decades"] * (math.Ln10 / math.Ln2)
	for i, rock := range patches(w.cells, rng) {
		p := w.cells.point(i)
		w.permeability = append(w.permeability, meanPermeability*nearExp2(float64(octaves*rock/2)))
		// The water has come half way, and further where the rock lets it.
		beyondMiddle := float64(p[0] + p[1] - (m - 1))
		beyondFront := beyondMiddle - float64(float64(m)*rock/2)
		w.old = append(w.old, cellState{
			p: meanPressure - float64(pressureDrop*(beyondMiddle+symmetricUniform(rng)/50)),
			s: 0.5 - 0.3*beyondFront/(2+math.Abs(beyondFront)),
		})
	}
	return w
}

// patches returns a random field in [−1, 1] that varies over four cells within a layer, and
// from each layer to the next.
func patches(cells box, rng *rand.Rand) []float64 {
	const width = 4
	knots := box{cells[0]/width + 2, cells[1]/width + 2, cells[2]}
	value := make([]float64, knots.count())
	for i := range value {
		value[i] = symmetricUniform(rng)
	}
	between := func(a, b float64, k int) float64 { return a + float64((b-a)*float64(k%width)/width) }
	field := make([]float64, cells.count())
	for i := range field {
		p := cells.point(i)
		near := value[knots.index(point{p[0] / width, p[1] / width, p[2]}):]
		far := near[knots[0]:]
		field[i] = between(between(near[0], near[1], p[0]), between(far[0], far[1], p[0]), p[1])
	}
	return field
}

// nearExp2 is 2ˣ at the integers and linear between them. The bits of [math.Exp2] depend on the machine.
func nearExp2(x float64) float64 {
	whole := math.Floor(x)
	return math.Ldexp(1+(x-whole), int(whole))
}

// A balance is the volume of each phase that each cell gains or gives away in a second, which
// a solution makes zero. A block of the Jacobian has a row for each phase, and the columns p and s.
type balance struct {
	residual []float64
	jacobian links[[4]float64]
}

// derive adds to the derivatives of a phase's balance in cell i by the unknowns of cell j.
func (b balance) derive(phase, i, j int, byP, byS float64) {
	block := b.jacobian.between(i, j)
	block[2*phase] += float64(byP)
	block[2*phase+1] += float64(byS)
}

// linearise returns Newton's system at a state: the Jacobian, and minus the residual.
func (w waterflood) linearise(state []cellState) (System, error) {
	b := balance{make([]float64, 2*len(state)), newLinks[[4]float64](len(state), 7)}
	for i := range state {
		for phase := range 2 {
			w.accumulate(b, state[i], phase, i)
			w.well(b, state[i], phase, i)
			for axis := range 3 {
				w.flow(b, state, phase, i, axis)
			}
		}
	}
	for i, r := range b.residual {
		b.residual[i] = -r
	}
	a, err := blockMatrix(b.jacobian, 2, func(block *[4]float64) []float64 { return block[:] })
	return System{a, b.residual, structure.Data{Block: 2}}, err
}

// accumulate adds pores·(share·(1 + compressibility·Δp) − old share)/Δt.
func (w waterflood) accumulate(b balance, c cellState, phase, i int) {
	rate := porosity * cellWidth * cellWidth * cellHeight / w.seconds
	share, slope := c.saturation(phase)
	oldShare, _ := w.old[i].saturation(phase)
	density := 1 + float64(compressibility[phase]*(c.p-w.old[i].p))
	b.residual[2*i+phase] += float64(rate * (float64(share*density) - oldShare))
	b.derive(phase, i, i, rate*share*compressibility[phase], rate*slope*density)
}

// well adds what leaves cell i through a well, if it has one.
func (w waterflood) well(b balance, c cellState, phase, i int) {
	p, last := w.cells.point(i), w.cells[0]-1
	var mobility, slope, pressure float64
	switch {
	case p[0] == 0 && p[1] == 0 && phase == 0:
		mobility, pressure = 1/viscosity[0], w.old[0].p+drawdown
	case p[0] == last && p[1] == last:
		mobility, slope = c.mobility(phase)
		pressure = w.old[len(w.old)-1].p - drawdown
	default:
		return
	}
	index, drop := wellFactor*w.permeability[i], c.p-pressure
	b.residual[2*i+phase] += float64(index * mobility * drop)
	b.derive(phase, i, i, index*mobility, index*slope*drop)
}

// flow adds the flux from cell i to the next along an axis, with the mobility of the cell upstream.
func (w waterflood) flow(b balance, state []cellState, phase, i, axis int) {
	next := w.cells.point(i)
	next[axis]++
	if next[axis] == w.cells[axis] {
		return
	}
	from, to := i, w.cells.index(next)
	if state[from].p < state[to].p {
		from, to = to, from
	}
	areaOverLength := [3]float64{cellHeight, cellHeight, verticalShare * cellWidth * cellWidth / cellHeight}[axis]
	transmissibility := areaOverLength * 2 / (1/w.permeability[from] + 1/w.permeability[to])
	mobility, slope := state[from].mobility(phase)
	drop := state[from].p - state[to].p
	byP, byS := transmissibility*mobility, transmissibility*slope*drop
	b.residual[2*from+phase] += float64(byP * drop)
	b.residual[2*to+phase] -= float64(byP * drop)
	b.derive(phase, from, from, byP, byS)
	b.derive(phase, from, to, -byP, 0)
	b.derive(phase, to, from, -byP, -byS)
	b.derive(phase, to, to, byP, 0)
}
