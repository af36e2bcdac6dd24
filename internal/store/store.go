// Package store keeps finished work on disk, one small file for each key. A file
// is named by its key and carries its own checksum, so processes can share a
// store without a lock, and two stores can be merged by copying.
package store

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// A Store is the path of a folder.
type Store string

type envelope struct {
	Checksum string          `json:"sha256"`
	Value    json.RawMessage `json:"value"`
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

const nameLength, extension = 32, ".json"

func (s Store) path(key string) string {
	name := digest(key)[:nameLength]
	return filepath.Join(string(s), name[:2], name+extension)
}

// Put saves a value as JSON.
func (s Store) Put(key string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	// The checksum covers the key, so an entry under a wrong name is found out too.
	if data, err = json.Marshal(envelope{digest(key + string(data)), data}); err != nil {
		return err
	}
	return atomicfile.WriteUnsynced(s.path(key), data)
}

// Get reads a value and marks it as used now. An error means a damaged entry.
func (s Store) Get(key string, value any) (found bool, err error) {
	path := s.path(key)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	var e envelope
	if json.Unmarshal(data, &e) != nil || e.Checksum != digest(key+string(e.Value)) || json.Unmarshal(e.Value, value) != nil {
		return false, fmt.Errorf("%s is damaged", path)
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // at worst, the entry is pruned early
	return true, nil
}

// UnusedSince lists the entries last used before the given time, and the
// leftovers of interrupted writes. It lists no file that is not the store's.
func (s Store) UnusedSince(t time.Time) (paths []string, err error) {
	err = filepath.WalkDir(string(s)+string(filepath.Separator), func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		info, err := d.Info()
		if err != nil {
			return err
		}
		entry := len(d.Name()) == nameLength+len(extension) && strings.HasSuffix(d.Name(), extension)
		if entry && info.ModTime().Before(t) || atomicfile.IsPartial(d.Name()) {
			paths = append(paths, path)
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return paths, err
}
