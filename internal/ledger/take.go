package ledger

// Take counts steps of several kinds, and returns an error as [Meter.Spend] does.
func (m *Meter) Take(steps Counts) error {
	m.Counts = m.Counts.Plus(steps)
	m.Work += int64(steps[Entry] + steps[Term] + steps[Tile])
	return m.Spend(Term, 0)
}
