package main

import "testing"

func TestPythonVersions(t *testing.T) {
	for version, want := range map[string]string{"v1.2.0": "1.2.0", "v2.0.0-rc1": "2.0.0rc1", "0.0.dev0": "0.0.dev0", "ci": "0+ci", "v1.2-Mine_": "0+v1.2.mine"} {
		if got := pythonVersion(version); got != want {
			t.Errorf("%s becomes %s, want %s", version, got, want)
		}
	}
}
