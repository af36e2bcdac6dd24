package fetch

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestFollowsARedirectFromHTTPSToHTTP(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path != "/base/MM/Group/name.tar.gz" {
			t.Errorf("asked for %s", req.URL.Path)
		}
		w.Header().Set("Content-Encoding", "gzip")
		serve(data)(w, req)
	})
	front := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		http.Redirect(w, req, r.server.URL+req.URL.Path, http.StatusMovedPermanently)
	}))
	defer front.Close()
	r.Mirror = front.URL + "/base/"
	r.transport().TLSClientConfig = front.Client().Transport.(*http.Transport).TLSClientConfig
	_, err := r.Get(t.Context(), id, sum)
	must(t, err)
}

func (r *rig) transport() *http.Transport { return r.httpClient().Transport.(*http.Transport) }

func TestPassingFailuresAreRetried(t *testing.T) {
	data, sum := testArchive(t)
	for name, failure := range map[string]http.HandlerFunc{
		"429": status(429), "503": status(503), "hang-up": hangUp, "cut": halfThen(data, hangUp),
		"cut, no length": serve(data[:len(data)/2]), "stall": halfThen(data, silent),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, failure, failure, serve(data))
			r.pace.stall = 300 * time.Millisecond
			_, err := r.Get(t.Context(), id, sum)
			must(t, err)
			r.wantRequests(t, 3)
		})
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	t.Parallel()
	data, sum := testArchive(t)
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(http.StatusTooManyRequests)
	}, serve(data))
	_, err := r.Get(t.Context(), id, sum)
	must(t, err)
	if len(r.messages) != 1 || !strings.HasSuffix(r.messages[0], "again in 1s") {
		t.Errorf("messages: %q", r.messages)
	}
}

func TestFailuresAreExplainedAndNotCached(t *testing.T) {
	data, _ := testArchive(t)
	for name, c := range map[string]struct {
		answer   http.HandlerFunc
		maxBytes int64
		requests int32
		want     string
	}{
		"404":          {status(404), 0, 1, "404 Not Found; check the group"},
		"403":          {status(403), 0, 1, "--mirror"},
		"500":          {status(500), 0, maxTries, "500"},
		"cut":          {halfThen(data, hangUp), 0, maxTries, "connection was cut"},
		"HTML":         {serve([]byte("<!DOCTYPE html><p>Sign in")), 0, 1, "HTML page"},
		"text":         {serve([]byte("there is no such matrix")), 0, 1, "not an intact .tar.gz"},
		"big":          {serve(data), 50, 1, "--max-bytes"},
		"big unpacked": {serve(data), 50_000, 1, "--max-bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, c.answer)
			r.MaxBytes = c.maxBytes
			_, err := r.Get(t.Context(), id, "")
			wantError(t, err, id+": ", c.want)
			r.wantRequests(t, c.requests)
			r.wantNothingCached(t)
		})
	}
}

func TestBadCertificatePointsToMirror(t *testing.T) {
	r := newRig(t, status(http.StatusOK))
	untrusted := httptest.NewUnstartedServer(status(http.StatusOK))
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	r.Mirror = untrusted.URL
	_, err := r.Get(t.Context(), id, "")
	wantError(t, err, "certificate", "--mirror")
	if len(r.messages) > 0 {
		t.Errorf("it was retried: %q", r.messages)
	}
}

func TestNoNetworkIsSaidOnce(t *testing.T) {
	data, sum := testArchive(t)
	for name, cutOff := range map[string]func(*rig){
		"closed port": func(r *rig) { r.server.Close() },
		"silence":     func(r *rig) { r.pace.answer = 50 * time.Millisecond },
		"proxy refuses": func(r *rig) {
			proxy := httptest.NewServer(status(http.StatusForbidden))
			t.Cleanup(proxy.Close)
			address, err := url.Parse(proxy.URL)
			must(t, err)
			r.Mirror = "https://" + r.server.Listener.Addr().String()
			r.transport().Proxy = http.ProxyURL(address)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, serve(data), silent)
			_, err := (&Client{CacheDir: r.CacheDir, Mirror: r.Mirror}).Get(t.Context(), id, sum)
			must(t, err)
			cutOff(r)
			var group sync.WaitGroup
			for _, other := range []string{"a/a", "a/b", "a/c"} {
				group.Go(func() {
					_, err := r.Get(t.Context(), other, "")
					wantError(t, err, other+": not downloaded: no network")
				})
			}
			group.Wait()
			before := r.requests.Load()
			_, err = r.Get(t.Context(), "a/d", "")
			wantError(t, err, "no network")
			r.wantRequests(t, before)
			_, err = r.Get(t.Context(), id, sum)
			must(t, err)
			if len(r.messages) != 1 || !strings.Contains(r.messages[0], "`grid demo`") || !strings.Contains(r.messages[0], "--matrix-dir") {
				t.Errorf("messages: %q", r.messages)
			}
		})
	}
}

func TestAMirrorThatAnsweredBeforeIsRetried(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, serve(data))
	_, err := r.Get(t.Context(), id, sum)
	must(t, err)
	r.server.Close()
	_, err = r.Get(t.Context(), "a/b", "")
	wantError(t, err, "no network")
	if len(r.messages) != maxTries {
		t.Errorf("want a message for each try, got %q", r.messages)
	}
}
