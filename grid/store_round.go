package grid

import (
	"fmt"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// A round is one pass of a run, or of all its shards, over the outside cells. Outside code
// can change unseen, so such a record holds only within its round. A run or shard joins the
// store's round while that is unfinished, and so resumes it. Otherwise it begins the next.
type round struct {
	// Number counts up, so that shards that start together begin the same round.
	Number   int64 `json:"number"`
	Shards   int   `json:"shards"`
	Finished bool  `json:"finished"`
}

const roundKey = "the round of the outside cells"

// shardKey has the number of the last round that a shard has finished.
func shardKey(shard, shards int) string {
	return fmt.Sprintf("%s, shard %d/%d", roundKey, shard, shards)
}

// lastRound returns the store's round, which in a new store is 0 and finished.
func lastRound(folder store.Store) round {
	r := round{Finished: true}
	if _, err := folder.Get(roundKey, &r); err != nil {
		return round{Number: time.Now().Unix(), Finished: true} // no record can be trusted to be of this round
	}
	return r
}

func (r round) allFinished(folder store.Store) bool {
	for shard := 1; shard <= r.Shards; shard++ {
		var last int64
		if _, err := folder.Get(shardKey(shard, r.Shards), &last); err != nil || last != r.Number {
			return false
		}
	}
	return true
}

// joinRound returns the round of a run that will solve.
func joinRound(folder store.Store, shards int) (round, error) {
	r := lastRound(folder)
	if r.Finished || r.allFinished(folder) {
		r.Number++
	}
	r.Shards, r.Finished = shards, false
	return r, folder.Put(roundKey, r)
}

// finish records that a shard has done its share.
func (r round) finish(folder store.Store, shard int) error {
	if err := folder.Put(shardKey(shard, r.Shards), r.Number); err != nil || !r.allFinished(folder) {
		return err
	}
	r.Finished = true // so that the shards' entries may be pruned
	return folder.Put(roundKey, r)
}
