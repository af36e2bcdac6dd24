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
	"regexp"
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

// IndexPrefix starts the keys of entries that only help to find the others. They
// have a folder of their own.
const IndexPrefix, indexFolder = "index ", "index"

// Name returns the name of a key's file.
func Name(key string) string { return digest(key)[:nameLength] + extension }

func (s Store) path(key string) string {
	folder, name := string(s), Name(key)
	if strings.HasPrefix(key, IndexPrefix) {
		folder = filepath.Join(folder, indexFolder)
	}
	return filepath.Join(folder, name[:2], name)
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

// Get reads a value. An error means a damaged entry.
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
	return true, nil
}

// A File is an entry of the store, or the leftover of an interrupted write.
type File struct {
	Path           string
	Written        time.Time
	Index, Partial bool
}

var entryName = regexp.MustCompile(fmt.Sprintf(`^[0-9a-f]{%d}\%s$`, nameLength, extension))

// Files lists what is in the store. It lists no file that is not the store's.
func (s Store) Files() (files []File, err error) {
	index := filepath.Join(string(s), indexFolder)
	err = filepath.WalkDir(string(s)+string(filepath.Separator), func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		partial := atomicfile.IsPartial(d.Name())
		if !partial && !entryName.MatchString(d.Name()) {
			return nil
		}
		info, err := d.Info()
		if err == nil {
			files = append(files, File{path, info.ModTime(), filepath.Dir(filepath.Dir(path)) == index, partial})
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return files, err
}

// Empty reports whether nothing was ever put in the store.
func (s Store) Empty() bool {
	entries, _ := os.ReadDir(string(s))
	return len(entries) == 0
}
