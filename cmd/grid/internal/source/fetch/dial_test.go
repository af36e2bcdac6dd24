package fetch

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"
)

// slowResolver answers every question for an IPv4 address with 127.0.0.1, in memory,
// after the wait that a dead first name server causes.
func slowResolver(wait time.Duration) *net.Resolver {
	answer := func(conn net.Conn) {
		defer conn.Close() //nolint:errcheck // a pipe
		var length uint16
		if binary.Read(conn, binary.BigEndian, &length) != nil {
			return
		}
		query, _ := io.ReadAll(io.LimitReader(conn, int64(length)))
		const header, typeA = 12, 1
		end := header + slices.Index(query[header:], 0) + 5 // of the question: its name, type and class
		reply := slices.Concat(query[:2], []byte{0x81, 0x80, 0, 1, 0, 0, 0, 0, 0, 0}, query[header:end])
		if query[end-3] == typeA {
			reply[7] = 1
			reply = append(reply, 0xc0, header, 0, typeA, 0, 1, 0, 0, 0, 60, 0, 4, 127, 0, 0, 1)
		}
		time.Sleep(wait)
		_, _ = conn.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(reply))), reply...))
	}
	return &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		client, server := net.Pipe()
		go answer(server)
		return client, nil
	}}
}

func TestASlowNameServerIsNotTheLackOfANetwork(t *testing.T) {
	t.Parallel()
	data, sum := testArchive(t)
	for limit, want := range map[time.Duration]bool{time.Minute: true, 50 * time.Millisecond: false} {
		r := newRig(t, serve(data))
		r.Mirror = strings.Replace(r.Mirror, "127.0.0.1", "mirror.test.", 1)
		r.resolver, r.pace.resolve, r.pace.connect, r.pace.answer = slowResolver(700*time.Millisecond), limit, 500*time.Millisecond, 500*time.Millisecond
		r.transport().Proxy = nil
		if _, err := r.Get(t.Context(), id, sum); want {
			must(t, err)
		} else {
			wantError(t, err, "no network")
		}
	}
}

func TestAnUnreachableRedirectBlamesItsTarget(t *testing.T) {
	data, sum := testArchive(t)
	target := httptest.NewServer(nil)
	target.Close()
	away := func(w http.ResponseWriter, req *http.Request) { http.Redirect(w, req, target.URL, http.StatusFound) }
	r := newRig(t, away, away, serve(data))
	cause := "not downloaded: cannot reach " + target.Listener.Addr().String() + ", to which " + r.server.Listener.Addr().String() + " redirects"
	for _, other := range []string{"a/a", "a/b"} {
		_, err := r.Get(t.Context(), other, "")
		if common, ok := errors.AsType[CommonError](err); !ok || common.Error() != cause {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
	_, err := r.Get(t.Context(), id, sum) // the mirror has this one itself
	must(t, err)
	if len(r.messages) != 1 || strings.Contains(r.messages[0], "no network") {
		t.Errorf("messages: %q", r.messages)
	}
}

func TestTheCacheServesAfterDownloadsHaveEnded(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, serve(data))
	until, end := context.WithCancel(t.Context())
	defer end()
	ctx := t.Context()
	r.DownloadsUntil = until
	for range 2 {
		_, err := r.Get(ctx, id, sum)
		must(t, err)
		end()
	}
	_, err := r.Get(ctx, "a/b", "")
	wantError(t, err, "canceled")
	r.wantRequests(t, 1)
}
