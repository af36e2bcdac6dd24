package fetch

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/cenkalti/backoff/v5"
)

// A pace holds the client's waiting times, so that tests can shorten them.
type pace struct {
	resolve    time.Duration // for the name servers, dead ones included
	connect    time.Duration // to one address; as long again for TLS
	answer     time.Duration // from the connection to the headers of its response
	stall      time.Duration // between two pieces of a body
	firstRetry time.Duration
}

var defaultPace = pace{resolve: 30 * time.Second, connect: 5 * time.Second, answer: 20 * time.Second, stall: 30 * time.Second, firstRetry: time.Second}

func (c *Client) httpClient() *http.Client {
	c.setUp.Do(func() {
		if c.pace == (pace{}) {
			c.pace = defaultPace
		}
		c.http = &http.Client{Transport: &http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			OnProxyConnectResponse: checkTunnel,
			DialContext:            c.dial,
			TLSHandshakeTimeout:    c.pace.connect,
			IdleConnTimeout:        c.pace.stall,
			// Some servers label a .tar.gz "Content-Encoding: gzip", and unpacking
			// it on the way would change the checksum.
			DisableCompression: true,
		}}
	})
	return c.http
}

var (
	errNoNetwork = CommonError{errors.New("not downloaded: no network")}
	errOffline   = CommonError{errors.New("not in the cache, and --offline forbids a download; run `grid fetch` with a network, or use --matrix-dir")}
	errDeadEnd   = errors.New("it could not be reached before")
	errNoAnswer  = errors.New("the server does not answer")
	errNoTunnel  = errors.New("the proxy refuses the connection")
)

// A CommonError has nothing to do with the one matrix, so others fail with the same words.
type CommonError struct{ error }

func (e CommonError) Unwrap() error { return e.error }

func (c *Client) checkRedirect(next *http.Request, via []*http.Request) error {
	if _, dead := c.deadEnds.Load(next.URL.Host); dead {
		return errDeadEnd
	}
	if len(via) >= 10 {
		return errors.New("stopped after 10 redirects")
	}
	return nil
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, resp *http.Response) error {
	if resp.StatusCode != http.StatusOK {
		return fmt.Errorf("%w: %s", errNoTunnel, resp.Status)
	}
	return nil
}

// An unanswered request got no HTTP response at all.
type unanswered struct {
	error
	host string // the mirror, or where it redirected to
}

func (u unanswered) Unwrap() error { return u.error }

// requestFailure decides whether a request that got no response is tried again.
func (c *Client) requestFailure(err error, mirror, host string) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return backoff.Permanent(fmt.Errorf("the certificate of %s is not valid (%w); give another source with --mirror", host, err))
	}
	if errors.Is(err, http.ErrSchemeMismatch) {
		return backoff.Permanent(fmt.Errorf("%w; check --mirror", err))
	}
	// A mirror that has answered before gets the benefit of the doubt.
	failure := unanswered{err, host}
	if host != mirror {
		failure.error = fmt.Errorf("redirected to %s: %w", host, err)
	}
	if errors.Is(err, errDeadEnd) || isUnreachable(err) && !c.reached.Load() {
		return backoff.Permanent(failure)
	}
	return failure
}

func isUnreachable(err error) bool {
	if e, ok := errors.AsType[*net.OpError](err); ok && (e.Op == "dial" || e.Op == "proxyconnect") {
		return true
	}
	if e, ok := errors.AsType[net.Error](err); ok && e.Timeout() {
		return true
	}
	return errors.Is(err, errNoAnswer) || errors.Is(err, errNoTunnel) || errors.Is(err, errDeadEnd)
}

// outage returns the cause of a download's last error if it shows that others would
// fail alike, and tells the user the first time. Otherwise it returns nil.
func (c *Client) outage(mirror string, err error) error {
	cause, ok := errors.AsType[unanswered](err)
	switch {
	case errors.Is(err, errNoNetwork):
		return errNoNetwork
	case !ok || c.reached.Load() && !isUnreachable(cause):
		return nil
	case cause.host != mirror:
		// The mirror answered, and may send the next request elsewhere.
		if _, told := c.deadEnds.LoadOrStore(cause.host, true); !told {
			c.logf("%s answered, but its target cannot be reached (%v). A firewall must let %s through too; or give another source with --mirror.", mirror, cause, cause.host)
		}
		return CommonError{fmt.Errorf("not downloaded: cannot reach %s, to which %s redirects", cause.host, mirror)}
	case c.down.CompareAndSwap(false, true):
		c.logf("no network: cannot reach %s (%v). Going on with the matrices at hand. "+
			"`grid demo` needs no downloads, and --matrix-dir names a folder of your own copies.", mirror, cause)
	}
	return errNoNetwork
}
