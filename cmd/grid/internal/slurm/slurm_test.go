//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestATaskGetsItsShareItsCPUsAndIsFreshOnlyOnce(t *testing.T) {
	dir := t.TempDir()
	plan := Submission{Binary: filepath.Join(dir, "it's grid"), WorkDir: dir, Shards: 5, Fresh: true, RunArgs: []string{"--", `a "b" $c`}}
	if err := os.WriteFile(plan.Binary, []byte("#!/bin/sh\nprintf '%s|' \"$@\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for env, want := range map[string]string{
		"SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=8": "--jobs|4|--fresh=true",
		"SLURM_CPUS_ON_NODE=8 SLURM_RESTART_COUNT=1": "--jobs|8|--fresh=false",
	} {
		cmd := exec.Command("sh", "-c", plan.Array().Script)
		cmd.Env = append(strings.Fields(env), "SLURM_ARRAY_TASK_ID=2")
		if out, err := cmd.CombinedOutput(); err != nil || string(out) != "run|--shard|2/5|"+want+`|--|a "b" $c|` {
			t.Errorf("%s: got %q, %v", env, out, err)
		}
	}
}
