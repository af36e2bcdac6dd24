// Package slurm runs a grid as a job array of shards, followed by a collect job.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Submission is everything that the two jobs need. Its paths are absolute.
type Submission struct {
	Binary, WorkDir, LogDir string
	Shards                  int
	// RunArgs and CollectArgs follow the command's name.
	RunArgs, CollectArgs []string
	// Fresh makes a shard ignore the store, unless it was requeued.
	Fresh bool
	// Options go to sbatch for the array, and but for a few for the collect job.
	Options []string
}

// A Job is a call of sbatch, which reads the script from its standard input.
type Job struct {
	Options []string
	Script  string
}

func (s Submission) job(name, log, command string, options []string) Job {
	// In --output, % starts a pattern.
	output := filepath.Join(strings.ReplaceAll(s.LogDir, "%", "%%"), log)
	options = append([]string{"--parsable", "--job-name=" + name, "--output=" + output, "--open-mode=append"}, options...)
	// exec lets Slurm's SIGTERM reach grid itself.
	script := fmt.Sprintf("#!/bin/sh\ncd %s || exit 1\nexec %s %s\n", phrase.Command(s.WorkDir), phrase.Command(s.Binary), command)
	return Job{options, script}
}

// Array is the job that fills the store.
func (s Submission) Array() Job {
	command := fmt.Sprintf(`run --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`, s.Shards)
	if s.Fresh {
		command += ` --fresh="$([ "${SLURM_RESTART_COUNT:-0}" = 0 ] && echo true || echo false)"`
	}
	return s.job("grid", "shard-%A-%a.log", command+" "+phrase.Command(s.RunArgs...),
		append([]string{fmt.Sprintf("--array=1-%d", s.Shards), "--requeue"}, s.Options...))
}

// Collect is the job that follows the array, however its shards end.
func (s Submission) Collect(arrayID string) Job {
	options := slices.DeleteFunc(slices.Clone(s.Options), arrayOnly.MatchString)
	return s.job("grid-collect", collectLog(arrayID), "collect "+phrase.Command(s.CollectArgs...), append(options, "--dependency=afterany:"+arrayID))
}

// arrayOnly matches the options that would override what makes collect one job
// that follows the array and has a known log.
var arrayOnly = regexp.MustCompile(`^(-[adoe]|--(array|dependency|output|error)\b)`)

func collectLog(arrayID string) string { return "collect-" + arrayID + ".log" }

// CollectLog is the path of the collect job's output.
func (s Submission) CollectLog(arrayID string) string {
	return filepath.Join(s.LogDir, collectLog(arrayID))
}

// Check reports what would keep the submission from running.
func (s Submission) Check() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on PATH: submit from a Slurm login node, see the scripts with --dry-run, or use grid run")
	}
	if strings.Contains(s.LogDir, `\`) {
		return fmt.Errorf("Slurm cannot write its logs under %s, since it drops backslashes from that path; choose another --out", s.LogDir)
	}
	return nil
}

// String shows the job as a shell command.
func (j Job) String() string {
	return "sbatch " + phrase.Command(j.Options...) + " <<'END_OF_SCRIPT'\n" + j.Script + "END_OF_SCRIPT\n"
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// Submit calls sbatch, and returns the job's id. With --wait among the options,
// it returns when the job has ended, with the job's exit status.
func (j Job) Submit(ctx context.Context, messages io.Writer) (id string, status int, err error) {
	cmd := exec.CommandContext(ctx, "sbatch", j.Options...)
	var out bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(j.Script), &out, messages
	err = cmd.Run()
	match := jobID.FindSubmatch(out.Bytes())
	switch {
	case match != nil:
		return string(match[1]), cmd.ProcessState.ExitCode(), nil
	case err != nil:
		return "", 0, fmt.Errorf("sbatch did not accept the job: %w", err)
	}
	return "", 0, fmt.Errorf("sbatch printed no job id, but %q", out.String())
}
