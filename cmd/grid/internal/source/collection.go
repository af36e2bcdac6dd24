package source

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// lazyIndex returns a function that gets the collection's index when first called.
func (r Resolver) lazyIndex(ctx context.Context) func() (*catalog.Index, error) {
	return sync.OnceValues(func() (*catalog.Index, error) {
		if r.Out == "" {
			data, err := r.Client.Index(ctx)
			if err != nil {
				return nil, err
			}
			return catalog.ParseIndex(data)
		}
		return r.pinnedIndex(ctx, filepath.Join(r.Out, fetch.IndexFile))
	})
}

// pinnedIndex returns the output folder's copy of the index, which the first
// command to need one makes. That folder is all that shards are sure to share.
func (r Resolver) pinnedIndex(ctx context.Context, path string) (*catalog.Index, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if data, err = r.Client.Index(ctx); err != nil {
			return nil, err
		}
		if err = writeOnce(path, data); err == nil {
			data, err = os.ReadFile(path) // another shard may have been first
		}
	}
	var index *catalog.Index
	if err == nil {
		index, err = catalog.ParseIndex(data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as the collection's index: %w; delete it to get another", path, err)
	}
	if cached, err := os.ReadFile(filepath.Join(r.Client.CacheDir, fetch.IndexFile)); err == nil && !bytes.Equal(cached, data) {
		r.Warn(fmt.Sprintf("the collection's index of %s is kept in %s, so that all runs there agree; delete that file to use the one in the cache", index.Date, path))
	}
	return index, nil
}

// writeOnce leaves a file that exists as it is. Unlike a rename, a link never replaces one.
func writeOnce(path string, data []byte) error {
	temp := filepath.Join(filepath.Dir(path), ".partial-"+rand.Text())
	if err := atomicfile.Write(temp, atomicfile.Bytes(data)); err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp) }() // the link, or the rename, keeps the content
	if err := os.Link(temp, path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(temp, path) // the file system has no links
}

// query returns a row for each matrix that a query selects.
func (r Resolver) query(ctx context.Context, item matlist.Item) (rows []Found) {
	records, err := r.selected(item)
	if err != nil {
		return []Found{{Err: fmt.Errorf("%s: %w", item.Target, err), identity: identity{matrix: item.Target}, Matrix: grid.Matrix{Name: item.Target, Source: item.Target}}}
	}
	for _, record := range records {
		rows = append(rows, r.listed(ctx, item, record))
	}
	return rows
}

// listed finds a matrix of the index, unless that shows that it would be refused.
func (r Resolver) listed(ctx context.Context, item matlist.Item, record catalog.Record) Found {
	item.Target = record.ID()
	var err error
	rows, entries := matfile.Header{N: int(record.Rows), Entries: record.Entries, Complex: !record.Real}.RealForm()
	form := ""
	if !record.Real {
		form = " in its real form"
	}
	switch limits := r.Limits.Filled(); {
	case record.Rows != record.Cols:
		err = fmt.Errorf("%s is %d×%d, not square, and was not downloaded", item.Target, record.Rows, record.Cols)
	case int64(rows) > limits.Rows || entries > limits.Entries:
		err = fmt.Errorf("%s has %d rows and %d entries%s, over the limits of %d and %d, and was not downloaded; raise --max-rows or --max-entries",
			item.Target, rows, entries, form, limits.Rows, limits.Entries)
	default:
		return r.named(ctx, item, nil).describedBy(record)
	}
	f := missing(item.Target, err)
	f.Name = item.Target
	return f
}

func (r Resolver) selected(item matlist.Item) ([]catalog.Record, error) {
	q, err := catalog.ParseQuery(item.Target)
	if err != nil {
		return nil, err
	}
	index, err := r.index()
	if err != nil {
		return nil, err
	}
	records := index.Select(q)
	if len(records) == 0 {
		return nil, fmt.Errorf("none of the square, %s with values meets these conditions, in the collection's index of %s", q.Among(), index.Date)
	}
	return records, nil
}

// describedBy takes the size from the index, so that every shard plans with the
// same one, whether or not it has the file.
func (f Found) describedBy(record catalog.Record) Found {
	f.N, f.Stored, f.isComplex, f.Record = int(record.Rows), record.Entries, !record.Real, &record
	f.Counted = true
	return f
}

// pending describes a matrix that a dry run does not download, as far as the index
// can. The paper's matrices need none.
func (r Resolver) pending(f Found, id string, catalogued bool) Found {
	if f.Pending = true; catalogued {
		return f
	}
	index, err := r.index()
	if err != nil {
		return f
	}
	if records := index.Lookup(id); len(records) > 0 {
		return f.describedBy(records[0])
	}
	f.Pending, f.Err = false, fmt.Errorf("%s is not in the collection's index of %s", id, index.Date)
	return f
}

// groupOf finds a bare name in the index. It returns nil if the name is not there,
// or no index is to be had.
func (r Resolver) groupOf(name string) (*catalog.Record, error) {
	if !mayBeInIndex(name) {
		return nil, nil
	}
	index, err := r.index()
	if err != nil {
		return nil, nil //nolint:nilerr // notFound reports it
	}
	switch records := index.Lookup(name); len(records) {
	case 0:
		return nil, nil
	case 1:
		return &records[0], nil
	default:
		var ids []string
		for _, record := range records {
			ids = append(ids, record.ID())
		}
		return nil, fmt.Errorf("%s: the collection has %s; name the one that you mean", name, strings.Join(ids, " and "))
	}
}

// mayBeInIndex spares a mistyped file name the download: no name in the collection has a dot.
func mayBeInIndex(name string) bool {
	return catalog.MayBeName(name) && !strings.Contains(name, ".")
}
