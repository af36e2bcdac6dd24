//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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

func TestAnArrayMustNameExactlyTheShards(t *testing.T) {
	for word, want := range map[string]string{
		"--hold": "1-4", "--array=%2": "1-4%2", "-a%3": "1-4%3", "--arr=1-4%2": "1-4%2", "-Ha 4,1-3:2,2": "1-4", "--account=1-2": "1-4",
		"--array=0-3%2": "", "--array=0-4": "", "-a1-3": "", "--array=1-5": "", "--array=1-4:2": "", "--array": "", "--array=1-4%x": "", "--wrap=true": "",
	} {
		s := Submission{Shards: 4, Options: []string{word}}
		arrays := slices.DeleteFunc(parse(s.Array().Options), func(o option) bool { return o.name != "array" })
		if err := s.CheckOptions(); (err != nil) != (want == "") || err == nil && arrays[len(arrays)-1].value != want {
			t.Errorf("%s: got %v and %v, want %q", word, arrays, err, want)
		}
	}
}

func TestCollectIsOneJobOnTheClusterOfTheArray(t *testing.T) {
	s := Submission{Shards: 4, Options: strings.Fields("-HQ --qui --qos=long -Ma,b --dep=after:1 -elog --out=log --array=%2 --wait-all-nodes=1")}
	for got, want := range map[string]string{
		strings.Join(s.Array().Options[4:], " "):               "--array=1-4%2 --requeue -H --qos=long -Ma,b --dep=after:1 -elog --out=log --array=1-4%2 --wait-all-nodes=1",
		strings.Join(s.Collect(ID{"7", "b"}).Options[4:], " "): "-H --qos=long --wait-all-nodes=1 --dependency=afterany:7 --clusters=b",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
