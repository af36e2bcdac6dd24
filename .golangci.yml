version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    depguard:
      # The floors, from the bottom up. Each imports only those below it; tests may import any.
      # A file obeys every rule that matches it, and a new package falls under its folder's rules.
      # Within one list, no entry may be a prefix of another: depguard looks only at the nearest.
      rules:
        sparse-and-score:
          files: ["${config-path}/{sparse,score}/**", "!$test"]
          list-mode: lax
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: sparse and score are the lowest floor
        internal:
          files: ["${config-path}/internal/**", "!${config-path}/internal/{evaluate,outside,report,dev}/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: internal/ knows nothing of a method or a grid
        krylov:
          files: ["${config-path}/krylov/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov/internal/
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: krylov imports only internal/, sparse and score
        precond:
          files: ["${config-path}/precond/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/precond/internal/
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: precond imports only internal/, sparse and score
        pcgs:
          files: ["${config-path}/pcgs/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/krylov$
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: pcgs holds only aliases of krylov's names
        evaluate:
          files: ["${config-path}/internal/{evaluate,outside}/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov$
            - github.com/pcgsgrid/pcgsgrid/precond$
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: internal/evaluate and internal/outside import only the methods and what is below them
        grid:
          files: ["${config-path}/grid/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov$
            - github.com/pcgsgrid/pcgsgrid/precond$
            - github.com/pcgsgrid/pcgsgrid/pcgs$
            - github.com/pcgsgrid/pcgsgrid/grid$
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: grid imports only the methods and what is below them
        report:
          files: ["${config-path}/internal/report/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov$
            - github.com/pcgsgrid/pcgsgrid/precond$
            - github.com/pcgsgrid/pcgsgrid/pcgs$
            - github.com/pcgsgrid/pcgsgrid/grid$
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: internal/report imports only grid and what is below it
        templates:
          files: ["${config-path}/templates/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov$
            - github.com/pcgsgrid/pcgsgrid/precond$
            - github.com/pcgsgrid/pcgsgrid/pcgs$
            - github.com/pcgsgrid/pcgsgrid/grid$
            - github.com/pcgsgrid/pcgsgrid/templates/internal/
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: templates imports only internal/report, grid and what is below them
        advise:
          files: ["${config-path}/advise/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pcgsgrid/pcgsgrid/sparse$
            - github.com/pcgsgrid/pcgsgrid/score$
            - github.com/pcgsgrid/pcgsgrid/internal/
            - github.com/pcgsgrid/pcgsgrid/krylov$
            - github.com/pcgsgrid/pcgsgrid/precond$
            - github.com/pcgsgrid/pcgsgrid/pcgs$
            - github.com/pcgsgrid/pcgsgrid/grid$
            - github.com/pcgsgrid/pcgsgrid/advise/internal/
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: advise imports only internal/report, grid and what is below them
        # cmd is the top floor, and Go itself keeps the rest out of cmd/grid/internal.
        no-floor:
          files: ["$all", "!${config-path}/{sparse,score,internal,krylov,precond,pcgs,grid,templates,advise,cmd,examples}/**", "!$test"]
          list-mode: lax
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/
              desc: give this package a floor in .golangci.yml

        below-the-evaluator:
          files: ["${config-path}/{internal,krylov,precond}/**", "!${config-path}/internal/{evaluate,report,dev}/**", "!$test"]
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/internal/evaluate
              desc: internal/evaluate is above the methods
        below-the-report:
          files: ["${config-path}/{internal,krylov,precond,grid}/**", "!${config-path}/internal/{report,dev}/**", "!$test"]
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/internal/report
              desc: internal/report is above grid
        dev:
          files: ["${config-path}/**", "!${config-path}/internal/dev/**", "!$test"]
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/internal/dev
              desc: only tests import internal/dev
        examples:
          files: ["${config-path}/examples/**", "!$test"]
          deny:
            - pkg: github.com/pcgsgrid/pcgsgrid/internal/
              desc: an example must build in another module
        templates-compute-nothing:
          files: ["${config-path}/templates/**", "!$test"]
          deny:
            - pkg: gonum.org/
              desc: &renders templates render and compute nothing; do this in internal/report
            - pkg: math/
              desc: *renders
            - pkg: github.com/pcgsgrid/pcgsgrid/internal/kernel
              desc: *renders
    errcheck:
      # Messages go to a terminal or to a buffered writer whose Flush is checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    staticcheck:
      # Errors begin with names such as A, M or Matrix Market.
      checks: [all, -ST1005]
  exclusions:
    # The code generated from .templ files obeys the floors too, and nothing else is asked of it.
    generated: disable
    rules:
      - path: _templ\.go$
        linters: [bodyclose, copyloopvar, errcheck, errorlint, gocritic, ineffassign, intrange, nilerr, nolintlint, revive, staticcheck, unconvert, unparam, unused]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
