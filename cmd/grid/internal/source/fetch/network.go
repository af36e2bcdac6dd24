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
	connect    time.Duration // to resolve a name and connect; as long again for TLS
	answer     time.Duration // from the start of a request to its headers
	stall      time.Duration // between two pieces of a body
	firstRetry time.Duration
}

var defaultPace = pace{connect: 5 * time.Second, answer: 20 * time.Second, stall: 30 * time.Second, firstRetry: time.Second}

func (c *Client) httpClient() *http.Client {
	c.setUp.Do(func() {
		if c.pace == (pace{}) {
			c.pace = defaultPace
		}
		c.http = &http.Client{Transport: &http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			OnProxyConnectResponse: checkTunnel,
			DialContext:            (&net.Dialer{Timeout: c.pace.connect}).DialContext,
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
	errNoNetwork = errors.New("not downloaded: no network")
	errNoAnswer  = errors.New("the server does not answer")
	errNoTunnel  = errors.New("the proxy refuses the connection")
)

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, resp *http.Response) error {
	if resp.StatusCode != http.StatusOK {
		return fmt.Errorf("%w: %s", errNoTunnel, resp.Status)
	}
	return nil
}

// An unanswered request got no HTTP response at all.
type unanswered struct{ error }

func (u unanswered) Unwrap() error { return u.error }

// requestFailure decides whether a request that got no response is tried again.
func (c *Client) requestFailure(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return backoff.Permanent(fmt.Errorf("the site's certificate is not valid (%w); give another source with --mirror", err))
	}
	if errors.Is(err, http.ErrSchemeMismatch) {
		return backoff.Permanent(fmt.Errorf("%w; check --mirror", err))
	}
	// A mirror that has answered before gets the benefit of the doubt.
	if isUnreachable(err) && !c.reached.Load() {
		return backoff.Permanent(unanswered{err})
	}
	return unanswered{err}
}

func isUnreachable(err error) bool {
	if e, ok := errors.AsType[*net.OpError](err); ok && (e.Op == "dial" || e.Op == "proxyconnect") {
		return true
	}
	if e, ok := errors.AsType[net.Error](err); ok && e.Timeout() {
		return true
	}
	return errors.Is(err, errNoAnswer) || errors.Is(err, errNoTunnel)
}

// noteOutage turns the last error of a download into errNoNetwork if it shows
// that the others would fail alike, and tells the user the first time.
func (c *Client) noteOutage(host string, err error) error {
	cause, ok := errors.AsType[unanswered](err)
	if !ok || c.reached.Load() && !isUnreachable(cause) {
		return err
	}
	if c.down.CompareAndSwap(false, true) {
		c.logf("no network: cannot reach %s (%v). Going on with the matrices at hand. "+
			"`grid demo` needs no downloads, and --matrix-dir names a folder of your own copies.", host, cause)
	}
	return errNoNetwork
}
