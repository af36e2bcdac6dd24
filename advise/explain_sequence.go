package advise

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

func (q *sequenceSearch) describe(won *plan, cutBy string) *Sequence {
	s := &Sequence{Steps: make([]Step, len(q.steps)), Policies: []Policy{}}
	for k, m := range q.steps {
		s.Steps[k].Matrix = m.Name
	}
	for _, p := range q.plans {
		s.Policies = append(s.Policies, q.policy(p, won != nil && won.Run == p.Run))
	}
	var names []string
	for _, m := range q.searched {
		names = append(names, m.Matrix)
	}
	searched := "The search ran on " + phrase.List(names) + "."
	if won == nil {
		s.Summary, s.Remarks = q.noPlan(cutBy), []string{searched}
		return s
	}
	for k, solve := range won.Solves {
		s.Steps[k].Rebuilt, s.Steps[k].Iterations, s.Steps[k].TrueResidual = solve.Rebuilt && !won.identity(), solve.Iterations, solve.TrueResidual
	}
	code := q.sharedCode(won.recipe, q.searched)
	s.Title, s.Preconditioner, s.Variant, s.Tol = won.phrase(), won.method.Name, won.variant, won.tol
	s.PETScOptions, s.PETScMPIOptions, s.PETScCode, s.SciPyScript = code.options, code.mpiOptions, code.lines, code.script
	if code.options != "" && won.Builds() < len(q.steps) {
		keep := "KSPSetReusePreconditioner(ksp, " + won.Rule.KeepsInC(len(q.steps)) + "); /* before each KSPSolve */"
		s.PETScCode = strings.Join(said(code.lines, keep), "\n")
	}
	s.Summary = q.summary(*won)
	s.Remarks = said(
		q.savings(*won), searched+" The choice passed every check on every step, with the M that it has there.", q.caveats(),
		q.adaptiveRule(), paragraph("", q.whereMeasured(won.recipe), code.caveat))
	return s
}

func (q *sequenceSearch) policy(p plan, recommended bool) Policy {
	policy := Policy{Choice: q.withTol(p.recipe), Rebuild: p.Rule.Phrase(len(q.steps)), Every: p.Rule.Every, Recommended: recommended, name: p.name(q.Tol)}
	if f := p.Fails; f != nil {
		policy.Fails = "at " + q.steps[f.Step].Name + " " + failure(f.Attempt)
	} else {
		policy.Builds, policy.Iterations, policy.Cost, policy.Seconds = p.Builds(), p.Iterations(), p.Cost, p.Seconds
	}
	if p.identity() {
		policy.Rebuild, policy.Builds = "never", 0
	}
	return policy
}

func (q *sequenceSearch) summary(won plan) string {
	text := fmt.Sprintf("For all %d steps, use %s", len(q.steps), q.withTol(won.recipe))
	if q.isPresent(won.recipe) {
		text = fmt.Sprintf("For all %d steps, keep your present choice, %s", len(q.steps), q.withTol(won.recipe))
	}
	if won.identity() {
		return text + "."
	}
	return text + ", and build M " + won.Rule.Phrase(len(q.steps)) + "."
}

// caveats has what the searched steps showed of the problem, and of a present choice that was measured no further.
func (q *sequenceSearch) caveats() string {
	var floor, singular, present string
	if k := slices.IndexFunc(q.searched, func(m Advice) bool { return m.Floor > 0 }); k >= 0 {
		m := q.searched[k]
		floor = fmt.Sprintf("At %s, rounding leaves a residual of about %s, so the checks there were made with --true-tol %g.", m.Matrix, rough(m.Floor), m.TrueTol)
	}
	if k := slices.IndexFunc(q.searched, func(m Advice) bool { return m.learnt.Singular != "" }); k >= 0 {
		singular = "At " + q.searched[k].Matrix + ", A is singular, and x is one solution of many."
	}
	if q.Preconditioner.Name != "" && q.present == nil {
		present = "Your present choice did not solve any of the steps that were searched."
	}
	return paragraph("", floor, singular, present)
}

func failure(a *examine.Attempt) string {
	switch {
	case a == nil:
		return "it was cut short"
	case a.Standing == examine.Dropped:
		return "it falls far behind"
	}
	return whyFailed(a)
}

func (q *sequenceSearch) noPlan(cutBy string) string {
	switch {
	case q.unread != nil:
		return fmt.Sprintf("No advice for the sequence: %v.", q.unread)
	case cutBy != "":
		return "No advice for the sequence: " + cutBy + " ended the search before a choice had passed the checks on every step."
	case len(q.plans) == 0:
		return "No advice for the sequence: none of the steps that were searched has any."
	}
	return "No one choice was found that holds on every step."
}

// savings sets a plan against a new M at each step, with the same choice and with the user's present one.
func (q *sequenceSearch) savings(won plan) string {
	var sentences []string
	for _, p := range q.plans {
		if p.Rule.Every != 1 || p.Run == won.Run {
			continue
		}
		present := q.isPresent(p.recipe)
		switch ratio := rough(q.total(p) / q.total(won)); {
		case present && p.Fails != nil:
			sentences = append(sentences, "Your present choice, "+p.phrase()+", does not hold on every step.")
		case p.Fails != nil:
		case p.same(won.recipe):
			sentences = append(sentences, "A new M at every step would cost "+ratio+" times as much.")
		case present && p.identity():
			sentences = append(sentences, "Your present choice, "+p.phrase()+", costs "+ratio+" times as much.")
		case present:
			sentences = append(sentences, "Your present choice, "+p.phrase()+", with a new M at every step, costs "+ratio+" times as much.")
		}
	}
	return paragraph("", sentences...)
}

func (q *sequenceSearch) adaptiveRule() string {
	if slices.ContainsFunc(q.plans, func(p plan) bool { return p.Rule.Every == 0 }) {
		return "The solves have slowed once their extra cost, over that of the first solve with the same M, adds up to a set-up."
	}
	return ""
}
