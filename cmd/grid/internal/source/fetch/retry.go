package fetch

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/cenkalti/backoff/v5"
)

const (
	maxTries = 4
	// maxRetryAfter bounds, in seconds, the wait that a server may ask for.
	maxRetryAfter = 30
)

// A resource is a file on the mirror.
type resource struct {
	name    string   // for messages
	path    []string // below the mirror
	missing string   // what to do if it is not there
	// take reads the body. A failure that will not pass is backoff.Permanent.
	take func(context.Context, *transfer) error
}

// download fills the cache.
func (c *Client) download(ctx context.Context, a archive) error {
	return c.retrieve(ctx, resource{
		name: a.id, path: []string{"MM", a.id + ".tar.gz"}, missing: "check the group, the name and their letter case",
		take: func(ctx context.Context, in *transfer) error { return c.store(ctx, in, a) },
	})
}

// retrieve asks for a resource, trying again after failures that may pass.
func (c *Client) retrieve(ctx context.Context, r resource) error {
	mirror, err := url.Parse(cmp.Or(c.Mirror, DefaultMirror))
	if err != nil || mirror.Host == "" || mirror.Scheme != "http" && mirror.Scheme != "https" {
		return fmt.Errorf("--mirror must be an http or https address, such as %s; for a folder use --matrix-dir", DefaultMirror)
	}
	address := mirror.JoinPath(r.path...)
	client := c.httpClient()
	waits := backoff.NewExponentialBackOff()
	waits.InitialInterval, waits.Multiplier = c.pace.firstRetry, 2
	_, err = backoff.Retry(ctx, func() (struct{}, error) {
		if c.down.Load() {
			return struct{}{}, backoff.Permanent(errNoNetwork)
		}
		return struct{}{}, c.attempt(ctx, client, address, r)
	}, backoff.WithBackOff(waits), backoff.WithMaxTries(maxTries), backoff.WithMaxElapsedTime(0),
		backoff.WithNotify(func(err error, wait time.Duration) {
			c.logf("%s: %v; trying again in %v", r.name, err, wait.Round(100*time.Millisecond))
		}))
	if err == nil || ctx.Err() != nil {
		return err
	}
	if cause := c.outage(mirror.Host, err); cause != nil {
		return cause
	}
	return fmt.Errorf("%s: %w", address.Redacted(), err)
}

// statusFailure explains a response other than 200, and decides whether to try again.
func statusFailure(resp *http.Response, missing string) error {
	err := fmt.Errorf("the server answered %d %s", resp.StatusCode, http.StatusText(resp.StatusCode))
	switch code := resp.StatusCode; {
	case code == http.StatusNotFound:
		return backoff.Permanent(fmt.Errorf("%w; %s", err, missing))
	case code != http.StatusTooManyRequests && code != http.StatusRequestTimeout && code < 500:
		return backoff.Permanent(fmt.Errorf("%w; try another source with --mirror", err))
	}
	if seconds, _ := strconv.Atoi(resp.Header.Get("Retry-After")); seconds > 0 {
		return fmt.Errorf("%w (%w)", err, backoff.RetryAfter(min(seconds, maxRetryAfter)))
	}
	return err
}
