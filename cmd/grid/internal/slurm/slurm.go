// Package slurm runs a grid as a job array of shards, followed by a collect job.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Submission is everything that the two jobs need. Its paths are absolute.
type Submission struct {
	Binary, WorkDir, LogDir string
	Shards                  int
	// Throttle is how many shards may run at once. Zero means all.
	Throttle int
	// Ranks is the number of tasks that a shard needs for MPI, if that is more than 1.
	Ranks int
	// RunArgs and CollectArgs follow the command's name.
	RunArgs, CollectArgs []string
	// Fresh makes a shard ignore the store, unless it was requeued.
	Fresh bool
	// AnyCPUs is set if the user named no number of CPUs. A shard then uses all that it gets,
	// as on a partition that hands out whole nodes.
	AnyCPUs bool
	// Options go to sbatch for the array, and but for a few for the collect job.
	Options []string
}

// A Job is a call of sbatch, which reads the script from its standard input.
type Job struct {
	Options []string
	Script  string
	// Unset names the variables that sbatch must not see.
	Unset []string
}

// An ID names a job. Its Cluster is empty unless sbatch chose or was given one.
type ID struct{ Number, Cluster string }

func (id ID) String() string {
	if id.Cluster == "" {
		return id.Number
	}
	return id.Number + " on cluster " + id.Cluster
}

// Cancel returns the command that ends the job.
func (id ID) Cancel() string {
	if id.Cluster == "" {
		return "scancel " + id.Number
	}
	return phrase.Command("scancel", "--clusters="+id.Cluster, id.Number)
}

func (s Submission) job(name, log, command string, options []string, unset ...string) Job {
	// In --output, % starts a pattern.
	output := filepath.Join(strings.ReplaceAll(s.LogDir, "%", "%%"), log)
	options = append([]string{"--parsable", "--job-name=" + name, "--output=" + output, "--open-mode=append"}, options...)
	// exec lets Slurm's SIGTERM reach grid itself.
	script := fmt.Sprintf("#!/bin/sh\ncd %s || exit 1\nexec %s %s\n", phrase.Command(s.WorkDir), phrase.Command(s.Binary), command)
	return Job{options, script, unwanted(os.Environ(), append(unset, ofTheCaller...))}
}

// Array is the job that fills the store.
func (s Submission) Array() Job {
	jobs := "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
	if s.AnyCPUs || slices.ContainsFunc(parse(s.Options), func(o option) bool { return o.name == "exclusive" }) {
		jobs = "${SLURM_CPUS_ON_NODE:-1}" // the job may get more than it asks for
	}
	command := fmt.Sprintf(`run --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "%s"`, s.Shards, jobs)
	if s.Fresh {
		command += ` --fresh="$([ "${SLURM_RESTART_COUNT:-0}" = 0 ] && echo true || echo false)"`
	}
	indices, _ := s.indices() // see CheckOptions
	// --quiet would hide the job's id, and --wait hold back the collect job.
	options := []string{"--array=" + indices, "--requeue"}
	if s.Ranks > 1 {
		options = append(options, "--ntasks="+strconv.Itoa(s.Ranks))
	}
	options = append(options, s.options("quiet", "wait")...)
	for i, word := range options {
		if recognise(word).name == "array" { // sbatch takes the last, which may be only a throttle
			options[i] = "--array=" + indices
		}
	}
	return s.job("grid", "shard-%A-%a.log", command+" "+phrase.Command(s.RunArgs...), options)
}

// Collect is the job that follows the array, however its shards end.
func (s Submission) Collect(array ID) Job {
	// These would override what makes it one job that follows the array and has a known log.
	except := []string{"array", "dependency", "output", "error", "quiet"}
	own := []string{"--dependency=afterany:" + array.Number}
	if array.Cluster != "" { // a job's number means nothing on another
		except, own = append(except, "clusters"), append(own, "--clusters="+array.Cluster)
	}
	return s.job("grid-collect", collectLog(array), "collect "+phrase.Command(s.CollectArgs...), append(s.options(except...), own...), "SBATCH_ERROR=")
}

func collectLog(array ID) string { return "collect-" + array.Number + ".log" }

// CollectLog is the path of the collect job's output.
func (s Submission) CollectLog(array ID) string {
	return filepath.Join(s.LogDir, collectLog(array))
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
	var words []string
	for _, name := range j.Unset {
		words = append(words, "-u", name)
	}
	if words != nil {
		words = append([]string{"env"}, words...)
	}
	return phrase.Command(slices.Concat(words, []string{"sbatch"}, j.Options)...) + " <<'END_OF_SCRIPT'\n" + j.Script + "END_OF_SCRIPT\n"
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)

// Submit calls sbatch, and returns the job's id. With --wait among the options,
// it returns when the job has ended, with the job's exit status.
func (j Job) Submit(ctx context.Context, messages io.Writer) (id ID, status int, err error) {
	cmd := exec.CommandContext(ctx, "sbatch", j.Options...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(j.Unset, name)
	})
	var out bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(j.Script), &out, messages
	err = cmd.Run()
	match := jobID.FindSubmatch(out.Bytes())
	switch {
	case match != nil:
		return ID{string(match[1]), string(match[2])}, cmd.ProcessState.ExitCode(), nil
	case err != nil:
		return ID{}, 0, fmt.Errorf("sbatch did not accept the job: %w", err)
	}
	return ID{}, 0, fmt.Errorf("sbatch printed no job id, but %q; squeue shows whether it took the job", out.String())
}
