package slurm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// An option is one word for sbatch. Its name is the long one if the option is
// among those that matter here, however it was spelled, and otherwise empty.
type option struct{ word, name, value string }

// watched are the options that decide whether the two jobs work together, or how, each with
// its letter and the shortest abbreviation that sbatch takes for it.
var watched = []struct{ name, letter, shortest string }{
	{"array", "a", "ar"}, {"clusters", "M", "cluster"}, {"dependency", "d", "dep"}, {"error", "e", "er"},
	{"exclusive", "", "exclus"}, {"output", "o", "ou"}, {"quiet", "Q", "qui"}, {"wait", "W", "wait"}, {"wrap", "", "wr"},
}

// switches are the letters that take no value, so that others can follow them in one word.
const switches = "HOQsvW"

func parse(words []string) (options []option) {
	for _, word := range words {
		for len(word) > 2 && word[0] == '-' && strings.Contains(switches, word[1:2]) {
			options, word = append(options, recognise(word[:2])), "-"+word[2:]
		}
		options = append(options, recognise(word))
	}
	return options
}

func recognise(word string) option {
	long, value, _ := strings.Cut(word, "=")
	for _, w := range watched {
		if strings.HasPrefix("--"+w.name, long) && strings.HasPrefix(long, "--"+w.shortest) {
			return option{word, w.name, value}
		}
		if value, ok := strings.CutPrefix(word, "-"+w.letter); ok && w.letter != "" {
			return option{word, w.name, strings.TrimSpace(value)}
		}
	}
	return option{word: word}
}

// options returns the user's options, less those of the given names.
func (s Submission) options(except ...string) (words []string) {
	for _, o := range parse(s.Options) {
		if !slices.Contains(except, o.name) {
			words = append(words, o.word)
		}
	}
	return words
}

// CheckOptions reports an option with which some shard would never run.
func (s Submission) CheckOptions() error {
	_, err := s.indices()
	return err
}

// indices is the value of --array. Of the user's own, only the throttle counts.
func (s Submission) indices() (string, error) {
	throttle := s.Throttle
	for _, o := range parse(s.Options) {
		switch o.name {
		case "wrap":
			return "", fmt.Errorf("--sbatch=%s would run in place of the shards", o.word)
		case "array":
			ranges, limit, throttled := strings.Cut(o.value, "%")
			if (ranges != "" || !throttled) && !covers(ranges, s.Shards) {
				return "", fmt.Errorf("--sbatch=%s does not name exactly the shards, 1-%d; set their number with --shards, and how many run at once with --throttle", o.word, s.Shards)
			}
			n, err := strconv.Atoi(limit)
			if throttled && (err != nil || n < 0 || s.Throttle > 0 && n != s.Throttle) {
				return "", fmt.Errorf("--sbatch=%s: say how many shards run at once with --throttle alone", o.word)
			}
			if throttled {
				throttle = n
			}
		}
	}
	if throttle > 0 {
		return fmt.Sprintf("1-%d%%%d", s.Shards, throttle), nil
	}
	return fmt.Sprintf("1-%d", s.Shards), nil
}

// covers reports whether a list such as 1,2-8:2,3-7:2 names 1 to shards and nothing else.
func covers(ranges string, shards int) bool {
	named := map[int]bool{}
	for part := range strings.SplitSeq(ranges, ",") {
		part, stride, strided := strings.Cut(part, ":")
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		if !strided {
			stride = "1"
		}
		// What is no number counts as 0, which is refused.
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		step, _ := strconv.Atoi(stride)
		if first < 1 || last < first || last > shards || step < 1 {
			return false
		}
		for i := first; i <= last; i += min(step, shards) {
			named[i] = true
		}
	}
	return len(named) == shards
}

// ofTheCaller start the names of the variables in which Slurm describes a job to
// itself. sbatch would hand those of a calling job down, wherever the new job has
// no value of its own. SBATCH_ARRAY_INX and SBATCH_WAIT stand for watched options.
var ofTheCaller = []string{
	"SLURM_RESTART_COUNT", "SLURM_MEM_PER_", "SLURM_CPUS_", "SLURM_CPU_BIND", "SLURM_ARRAY_", "SLURM_JOB_", "SLURM_JOBID",
	"SLURM_NTASKS", "SLURM_NPROCS", "SLURM_TRES_", "SLURM_STEP", "SBATCH_ARRAY_INX=", "SBATCH_WAIT=",
}

// unwanted lists the variables of an environment that start with one of the prefixes.
func unwanted(environ, prefixes []string) (names []string) {
	for _, entry := range environ {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(entry, prefix) }) {
			name, _, _ := strings.Cut(entry, "=")
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
