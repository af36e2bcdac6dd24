package precond

import (
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// lazily puts off building an operator that most runs never use.
func lazily(build func() sparse.Operator) sparse.Operator {
	op := sync.OnceValue(build)
	return func(lanes []*sparse.Lane) { op()(lanes) }
}

// A sequence is the stage that applies first, then second.
type sequence struct {
	first, second kernel.Stage
	between       kernel.Buffer
}

func then(first, second kernel.Stage) kernel.Stage { return &sequence{first: first, second: second} }

func (s *sequence) Apply(dst, src kernel.Block) {
	between := dst
	if !s.first.InPlace() || !s.second.InPlace() {
		between = s.between.Like(src)
	}
	s.first.Apply(between, src)
	s.second.Apply(dst, between)
}

func (s *sequence) InPlace() bool { return true }
func (s *sequence) Work() int     { return s.first.Work() + s.second.Work() }

func (s *sequence) Counts() ledger.Counts { return s.first.Counts().Plus(s.second.Counts()) }
