package generate

// Demo lists the problems of the demonstration, each as a row's name and what to generate.
func Demo() [][2]string {
	return [][2]string{
		{"olmstead-1000", "gen:olmstead:n=1000"},
		{"olmstead-2000", "gen:olmstead:n=2000"},
		{"olmstead-5000", "gen:olmstead:n=5000"},
		{"convdiff2d-pe1", "gen:convdiff2d:peclet=1"},
		{"convdiff2d-pe50", "gen:convdiff2d:peclet=50"},
		{"convdiff2d-pe200", "gen:convdiff2d:peclet=200"},
		{"convdiff2d-pe1000", "gen:convdiff2d:peclet=1000"},
		{"convdiff3d-pe1", "gen:convdiff3d:peclet=1"},
		{"convdiff3d-pe50", "gen:convdiff3d:peclet=50"},
		{"convdiff3d-pe500", "gen:convdiff3d:m=10:peclet=500"},
		{"stencil27", "gen:stencil27:m=10"},
		{"anisotropic-1e2", "gen:anisotropic:decades=2"},
		{"anisotropic-1e5", "gen:anisotropic:decades=5"},
		{"jump-1e3", "gen:jump:decades=3"},
		{"jump-1e9", "gen:jump:decades=9"},
		{"rowscaled-1e4", "gen:rowscaled:decades=4"},
		{"rowscaled-1e12", "gen:rowscaled:decades=12"},
		{"helmholtz", "gen:helmholtz"},
		{"dirichlet", "gen:dirichlet"},
		{"circuit", "gen:circuit"},
		{"saddle-point", "gen:saddle"},
		{"row-permuted", "gen:permuted"},
	}
}
