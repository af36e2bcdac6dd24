package ledger

import "context"

// A Meter counts the steps of a set-up, and watches for its end.
type Meter struct {
	Counts Counts
	// Work is the number of matrix entries touched.
	Work int64

	ctx     context.Context
	ceiling Ceiling
	checkAt int64
}

// checkEvery is the work between looks at the context: about a millisecond's.
const checkEvery = 1 << 16

// NewMeter returns a meter at zero, with no ceiling.
func NewMeter(ctx context.Context) *Meter { return &Meter{ctx: ctx} }

// Spend counts entries touched by steps of one kind, and returns an error once
// the context has ended or the ceiling is passed.
func (m *Meter) Spend(kind Kind, entries int) error {
	m.Work += int64(entries)
	m.Counts.Add(kind, entries)
	if m.Work < m.checkAt {
		return nil
	}
	if err := m.ceiling.Check(m.ctx, m.Counts); err != nil {
		return err
	}
	m.checkAt = m.Work + checkEvery
	return nil
}

// Include counts the steps of another meter too.
func (m *Meter) Include(other *Meter) {
	m.Counts, m.Work = m.Counts.Plus(other.Counts), m.Work+other.Work
}
