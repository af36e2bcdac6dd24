package examine

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
)

// A Forecast is the size of a complete LU in a minimum-degree order, from the pattern alone.
type Forecast struct {
	// Fill is the entries of L and U over those of A, and MultiplyAdds is the work of finding them.
	Fill, MultiplyAdds float64
	// Cost is that work in products by A, at the speed of a dense kernel.
	Cost float64
	// Spent is the cost of the forecast itself.
	Spent float64
}

// Foresee returns the forecast, in about the time of an ordering. It returns nil if the pattern is
// far from symmetric, since that of A + Aᵀ may then overstate the factors many times.
func (e *Examiner) Foresee(ctx context.Context, most float64) (*Forecast, error) {
	f := e.Row.Facts
	if f.PatternSymmetry < 0.5 {
		return nil, nil
	}
	ordered, err := e.own.Prepared.Apply(ctx, ledger.NewCeiling(most, f.Order(), f.Stored), prepare.Plan{Scale: prepare.None, Order: prepare.AMD})
	if err != nil {
		return nil, err
	}
	meter := ledger.NewMeter(ctx)
	tree, err := ordering.SameFill(meter, ordered.B)
	if err != nil {
		return nil, err
	}
	var entries, multiplyAdds float64
	for _, count := range tree.Count {
		below := float64(count - 1)
		entries += 1 + float64(2*below)
		multiplyAdds += float64(below * below)
	}
	product := ledger.Product(f.Order(), f.Stored).Dot(ledger.Weights)
	return &Forecast{
		Fill: entries / float64(f.Stored), MultiplyAdds: multiplyAdds, Cost: multiplyAdds * ledger.Weights[ledger.Dense] / product,
		Spent: ordered.Meter.Counts.Plus(meter.Counts).Dot(ledger.Weights) / product,
	}, nil
}
