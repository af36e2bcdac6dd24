package library

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// longGMRES seldom restarts under a strong preconditioner.
const longGMRES krylov.Variant = "gmres:restart=100"

// petscSet gathers the candidates for a system, among what one build of PETSc has.
type petscSet struct {
	System
	packages []string
	ranks    int
	// solver is the one for a strong preconditioner, and short that for a weak one, which takes many iterations.
	solver, short krylov.Variant
	all           []Candidate
}

// petscCandidates has only options that PETSc 3.18 and 3.26 read alike. All but the sequential factorisations run on any number of ranks.
func petscCandidates(s System, packages []string, ranks int) []Candidate {
	p := &petscSet{System: s, packages: packages, ranks: ranks, solver: longGMRES, short: krylov.BiCGStab}
	if s.Definite {
		p.solver, p.short = krylov.CG, krylov.CG
	}
	p.splits()
	p.pressureStages()
	p.multigrid()
	p.direct()
	p.local()
	return p.all
}

func (p *petscSet) has(name string) bool { return slices.Contains(p.packages, name) }

func (p *petscSet) add(c Candidate, options ...[]string) {
	c.Options, c.Needs.Null = slices.Concat(options...), true
	p.all = append(p.all, c)
}

// under gives options the prefix of an inner solver.
func under(prefix string, options ...string) (prefixed []string) {
	for _, o := range options {
		prefixed = append(prefixed, "-"+prefix+strings.TrimPrefix(o, "-"))
	}
	return prefixed
}

// boomerAMG has the coarsening and the interpolation that hypre itself now takes by default, which keep the coarse levels sparse in 3-D.
func boomerAMG(more ...string) []string {
	return append([]string{"-pc_type hypre"}, under("pc_hypre_boomeramg_", append([]string{"-coarsen_type HMIS", "-interp_type ext+i", "-P_max 4", "-no_CF"}, more...)...)...)
}

// oneSweep smooths forward on the way down and backward on the way up, which halves the work of a cycle and keeps it symmetric.
var oneSweep = []string{"-relax_type_down SOR/Jacobi", "-relax_type_up backward-SOR/Jacobi"}

var (
	gamg    = []string{"-pc_type gamg"}
	gamgSOR = []string{"-pc_type gamg", "-mg_levels_ksp_type richardson", "-mg_levels_ksp_max_it 1", "-mg_levels_pc_type sor"}
)

// cycle returns the multigrid for a scalar equation within another preconditioner.
func (p *petscSet) cycle(more ...string) (title string, options []string) {
	if p.has("hypre") {
		return "BoomerAMG", boomerAMG(more...)
	}
	return "GAMG", gamgSOR
}

func (p *petscSet) multigrid() {
	if p.ZeroDiagonal || p.Small {
		return
	}
	modes, block := export.Needs{Blocks: true, Modes: true}, export.Needs{Blocks: true}
	// Aggregation can use the rigid motions, and classical coarsening suits a scalar equation.
	aggregation := func() {
		lead, other := Candidate{Title: "GAMG, SOR smoothing", Options: gamgSOR}, Candidate{Title: "GAMG", Options: gamg}
		if p.Blocks && p.Symmetric { // the SOR of PETSc 3.18 fails on the singular coarse blocks that the rigid motions can give
			lead, other = other, lead
		}
		p.add(Candidate{Title: lead.Title, Solver: p.solver, Needs: modes, LastResort: p.Blocks && !p.Symmetric}, lead.Options)
		p.add(Candidate{Title: lead.Title + ", threshold 0.01", Solver: p.solver, Needs: modes, Tunes: lead.Title}, lead.Options, []string{"-pc_gamg_threshold 0.01"})
		p.add(Candidate{Title: other.Title, Solver: p.solver, Needs: modes, Tunes: lead.Title}, other.Options)
		if p.has("ml") {
			p.add(Candidate{Title: "ML", Solver: p.solver, Needs: modes, Tunes: lead.Title}, []string{"-pc_type ml"})
		}
	}
	if p.Blocks {
		aggregation()
	}
	if p.has("hypre") {
		p.add(Candidate{Title: "BoomerAMG", Solver: p.solver, Needs: block, LastResort: p.Side.Dimensions+p.Side.Modes > 0 && p.Blocks}, boomerAMG())
		p.add(Candidate{Title: "BoomerAMG, aggressive coarsening", Solver: p.solver, Needs: block, Tunes: "BoomerAMG"}, boomerAMG("-agg_nl 1"))
		p.add(Candidate{Title: "BoomerAMG, aggressive coarsening, one sweep", Solver: p.solver, Needs: block, Tunes: "BoomerAMG"}, boomerAMG(append(oneSweep, "-agg_nl 1")...))
		p.add(Candidate{Title: "BoomerAMG, one sweep", Solver: p.solver, Needs: block, Tunes: "BoomerAMG"}, boomerAMG(oneSweep...))
		p.add(Candidate{Title: "BoomerAMG, threshold 0.5", Solver: p.solver, Needs: block, Tunes: "BoomerAMG"}, boomerAMG("-strong_threshold 0.5"))
	}
	if !p.Blocks {
		aggregation()
	}
}

// splits are the upper Schur form, with a cycle for the first field.
func (p *petscSet) splits() {
	if !p.TwoFields {
		return
	}
	split := []string{"-pc_type fieldsplit", "-pc_fieldsplit_type schur", "-pc_fieldsplit_schur_fact_type upper", "-fieldsplit_0_ksp_type preonly", "-fieldsplit_1_ksp_type preonly"}
	needs := export.Needs{Fields: !p.Side.FieldsFound}
	if p.Side.FieldsFound {
		split = append(split, "-pc_fieldsplit_detect_saddle_point")
	}
	estimate := []string{"-pc_fieldsplit_schur_precondition selfp"}
	diagonal := []string{"-fieldsplit_1_pc_type jacobi"}
	name, cycle := p.cycle()
	title := "a Schur split, " + name
	p.add(Candidate{Title: title, Solver: longGMRES, Needs: needs}, split, estimate, under("fieldsplit_0_", cycle...), diagonal)
	if p.Side.Pmat {
		p.add(Candidate{Title: title + ", the second block of pmat", Solver: longGMRES, Needs: needs},
			split, []string{"-pc_fieldsplit_schur_precondition a11"}, under("fieldsplit_0_", cycle...), diagonal)
	}
	if p.has("hypre") {
		p.add(Candidate{Title: title + ", one sweep", Solver: longGMRES, Needs: needs, Tunes: title}, split, estimate, under("fieldsplit_0_", boomerAMG(oneSweep...)...), diagonal)
		p.add(Candidate{Title: title + ", aggressive coarsening", Solver: longGMRES, Needs: needs, Tunes: title}, split, estimate, under("fieldsplit_0_", boomerAMG("-agg_nl 1")...), diagonal)
	}
	// Where the first block is nearly diagonal, as in an optimisation or a mixed method, the second needs more than its diagonal.
	p.add(Candidate{Title: title + " on both fields", Solver: longGMRES, Needs: needs}, split, estimate, under("fieldsplit_0_", cycle...), under("fieldsplit_1_", cycle...))
	p.add(Candidate{Title: "a Schur split, ILU(0) on both fields", Solver: longGMRES, Needs: needs},
		split, estimate, under("fieldsplit_0_", byBlocks("bjacobi", "ilu", 0)...), under("fieldsplit_1_", byBlocks("bjacobi", "ilu", 0)...))
}

// pressureStages are for unsymmetric blocks: a cycle on one unknown of each cell, and then ILU(0) on all. Options cannot
// sum a cell's equations as CPR does, so the second form eliminates the other unknowns instead.
func (p *petscSet) pressureStages() {
	if !p.Blocks || p.Symmetric || !p.StoresDiagonal || p.TwoFields {
		return
	}
	block, needs := p.Side.Block, export.Needs{Blocks: true}
	name, cycle := p.cycle()
	stages := slices.Concat([]string{"-pc_type composite", "-pc_composite_type multiplicative", "-pc_composite_pcs fieldsplit,bjacobi"},
		under("sub_1_", byBlocks("bjacobi", "ilu", 0)[1:]...))
	for k, pressure := range []int{0, block - 1} {
		var others []string
		for field := range block {
			if field != pressure {
				others = append(others, fmt.Sprint(field))
			}
		}
		fields := func(first, second string) []string {
			return []string{fmt.Sprint("-pc_fieldsplit_block_size ", block), "-pc_fieldsplit_0_fields " + first, "-pc_fieldsplit_1_fields " + second, "-fieldsplit_0_ksp_type preonly"}
		}
		which := fmt.Sprintf("CPR, %s on unknown %d", name, pressure+1)
		// A Richardson step of length 0 leaves the other unknowns alone.
		p.add(Candidate{Title: which, Solver: longGMRES, Needs: needs, LastResort: k > 0}, stages, under("sub_0_", slices.Concat(
			fields(fmt.Sprint(pressure), strings.Join(others, ",")), []string{"-pc_fieldsplit_type additive"}, under("fieldsplit_0_", cycle...),
			under("fieldsplit_1_", "-pc_type none", "-ksp_type richardson", "-ksp_max_it 1", "-ksp_richardson_scale 0"))...))
		p.add(Candidate{Title: which + ", the others eliminated", Solver: longGMRES, Needs: needs, LastResort: k > 0}, stages, under("sub_0_", slices.Concat(
			fields(strings.Join(others, ","), fmt.Sprint(pressure)), []string{"-pc_fieldsplit_type schur", "-pc_fieldsplit_schur_precondition selfp"},
			[]string{"-fieldsplit_0_pc_type jacobi", "-fieldsplit_1_ksp_type preonly"}, under("fieldsplit_1_", cycle...))...))
	}
}

// byBlocks lets each rank factor its own rows. PETSc takes any pivot below about 2e-14 for zero, whatever the units of A.
func byBlocks(decomposition, factorisation string, levels int) []string {
	options := []string{"-pc_type " + decomposition, "-sub_pc_type " + factorisation, "-sub_pc_factor_zeropivot 0"}
	if factorisation == "ilu" {
		options = append(options, "-sub_pc_factor_shift_type none")
	}
	if levels > 0 {
		options = append(options, fmt.Sprint("-sub_pc_factor_levels ", levels))
	}
	return options
}

// local are the preconditioners with one level. A program's own matrix may lack diagonal entries that ours is given, and PETSc then refuses them.
func (p *petscSet) local() {
	if !p.StoresDiagonal {
		p.add(Candidate{Title: "no preconditioner", Solver: p.short, Identity: true, LastResort: true}, []string{"-pc_type none"})
		return
	}
	factorisation := "ilu"
	if p.Definite {
		factorisation = "icc"
	}
	title := func(levels int) string {
		if p.ranks > 1 {
			return fmt.Sprintf("block Jacobi, %s(%d)", strings.ToUpper(factorisation), levels)
		}
		return fmt.Sprintf("%s(%d)", strings.ToUpper(factorisation), levels)
	}
	p.add(Candidate{Title: title(0), Solver: p.short}, byBlocks("bjacobi", factorisation, 0))
	p.add(Candidate{Title: title(1), Solver: p.short, Tunes: title(0)}, byBlocks("bjacobi", factorisation, 1))
	if p.ranks > 1 {
		// Only the basic form is symmetric.
		p.add(Candidate{Title: "ASM, " + strings.ToUpper(factorisation) + "(0)", Solver: p.short, Tunes: title(0)},
			byBlocks("asm", factorisation, 0), map[bool][]string{true: {"-pc_asm_type basic"}}[p.Definite])
	}
	if !p.Definite {
		p.add(Candidate{Title: title(0), Solver: krylov.GMRES, Tunes: title(0)}, byBlocks("bjacobi", factorisation, 0))
	}
	if !p.ZeroDiagonal {
		p.add(Candidate{Title: "Jacobi", Solver: p.short}, []string{"-pc_type jacobi"})
	}
	p.add(Candidate{Title: "ILU(2)", Solver: longGMRES, LastResort: true}, byBlocks("bjacobi", "ilu", 2))
}

// direct keeps a Krylov method around each factorisation, which refines x, and lets M serve a later matrix.
func (p *petscSet) direct() {
	add := func(title, factorisation, solver string, lastResort bool, more ...string) {
		c := Candidate{Title: title, Solver: krylov.GMRES, Direct: true, LastResort: lastResort}
		if !slices.Contains([]string{"mumps", "superlu_dist"}, solver) {
			c.Parallel = []string{"-pc_type lu", "-pc_factor_mat_solver_type mumps"}
		}
		if c.Parallel == nil || p.ranks == 1 {
			p.add(c, []string{"-pc_type " + factorisation, "-pc_factor_mat_solver_type " + solver}, more)
		}
	}
	mumps := []string{"-mat_mumps_icntl_14 200"} // room for the fill of pivoting
	if p.Singular {
		mumps = append(mumps, "-mat_mumps_icntl_24 1") // it looks for null pivots
	}
	if p.has("mumps") && p.Symmetric {
		add("MUMPS's LDLᵀ", "cholesky", "mumps", false, mumps...)
	}
	if p.has("mumps") {
		add("MUMPS's LU", "lu", "mumps", p.Symmetric, mumps...)
	}
	if p.Singular {
		return
	}
	if p.has("suitesparse") && p.Definite {
		add("CHOLMOD", "cholesky", "cholmod", false)
	}
	if p.has("suitesparse") {
		add("UMFPACK", "lu", "umfpack", p.Definite)
	}
	if p.has("superlu_dist") {
		add("SuperLU_DIST", "lu", "superlu_dist", p.has("mumps"))
	}
	if !p.ZeroDiagonal {
		add("PETSc's own LU", "lu", "petsc", len(p.packages) > 0, "-pc_factor_zeropivot 0")
	}
}
