package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A recipe is a preconditioner taken apart.
type recipe struct{ base, scale, order string }

func split(s grid.Settings, m precond.Method) (r recipe, title string) {
	if setting.OutsideOf(s, m.Name) != nil { // its name may be like one of ours
		return recipe{base: m.Name}, m.Title
	}
	parts := builtin.Split(m.Name, m.Title)
	return recipe{parts.Name, parts.Scale, parts.Order}, parts.Title
}

// A Heading names a preconditioner's column.
type Heading struct {
	Position int // in the settings
	// Lines has the title. If any title of the run states a scaling or an ordering, those
	// have a second line, which is "default" for a title that states neither.
	Lines []string
}

// Headings returns the preconditioners with those that differ only in scaling and
// ordering side by side.
func Headings(s grid.Settings) (all []Heading) {
	var bases []string
	prepared := false
	for p, m := range s.Preconditioners {
		r, title := split(s, m)
		stated := strings.TrimSpace(strings.ReplaceAll(strings.TrimPrefix(m.Name, r.base), ":", " "))
		all = append(all, Heading{p, []string{phrase.Printable(title), cmp.Or(stated, "default")}})
		bases, prepared = append(bases, r.base), prepared || r.base != m.Name
	}
	slices.SortStableFunc(all, func(a, b Heading) int {
		return slices.Index(bases, bases[a.Position]) - slices.Index(bases, bases[b.Position])
	})
	for k := range all {
		if !prepared {
			all[k].Lines = all[k].Lines[:1]
		}
	}
	return all
}

// An Effect is what a scaling or an ordering changed. It comes from the pairs of
// cells that differ in nothing else, and were both evaluated.
type Effect struct {
	Step string // as in "scale=match"
	// Matrices and Pairs count what was compared.
	Matrices, Pairs int
	// Without and With count the matrices that some cell on that side solves.
	Without, With int
	// Gained and Lost count the pairs in which only one side is solved.
	Gained, Lost int
	// Ratio is the geometric mean of the amount with the step over that without,
	// in the Both pairs that have two amounts. It is NaN if there are none.
	Ratio float64
	Both  int
}

// Effects returns that of each scaling and ordering whose absence the run has too.
func Effects(run *grid.Run, m Measure) (effects []Effect) {
	var recipes []recipe
	for _, method := range run.Settings.Preconditioners {
		r, _ := split(run.Settings, method)
		recipes = append(recipes, r)
	}
	var steps []string
	pairs := map[string][][2]int{}
	pair := func(step string, without recipe, with int) {
		if p := slices.Index(recipes, without); p >= 0 && p != with {
			if pairs[step] = append(pairs[step], [2]int{p, with}); len(pairs[step]) == 1 {
				steps = append(steps, step)
			}
		}
	}
	for p, r := range recipes {
		pair("scale="+r.scale, recipe{r.base, prepare.None, r.order}, p)
	}
	for p, r := range recipes {
		pair("order="+r.order, recipe{r.base, r.scale, prepare.Natural}, p)
	}
	for _, step := range steps {
		if e := effect(run, m, pairs[step]); e.Pairs > 0 {
			e.Step = step
			effects = append(effects, e)
		}
	}
	return effects
}

func effect(run *grid.Run, m Measure, pairs [][2]int) (e Effect) {
	var ratios []float64
	for row := range run.Rows {
		var compared, without, with int // 1 if so on this matrix
		for _, pair := range pairs {
			for v := range run.Settings.Variants {
				before, after := run.Cell(row, pair[0], v), run.Cell(row, pair[1], v)
				if !Evaluated(before) || !Evaluated(after) {
					continue
				}
				e.Pairs, compared = e.Pairs+1, 1
				switch {
				case before.Solved() && after.Solved():
					without, with = 1, 1
					if max(m.Of(before), m.Of(after)) < Unknown {
						ratios = append(ratios, m.Of(after)/m.Of(before))
					}
				case before.Solved():
					e.Lost, without = e.Lost+1, 1
				case after.Solved():
					e.Gained, with = e.Gained+1, 1
				}
			}
		}
		e.Matrices, e.Without, e.With = e.Matrices+compared, e.Without+without, e.With+with
	}
	e.Both, e.Ratio = len(ratios), math.NaN()
	if e.Both > 0 {
		e.Ratio = stat.GeometricMean(ratios, nil)
	}
	return e
}
