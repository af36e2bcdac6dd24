package fetch

import (
	"cmp"
	"context"
	"net"
	"time"
)

// headStart is how long an address is tried alone, as in RFC 8305.
const headStart = 250 * time.Millisecond

// dial gives the name servers a time limit of their own. A resolver waits 5 s for a
// dead one before it asks the next, which would use up the limit for connecting.
func (c *Client) dial(ctx context.Context, network, address string) (net.Conn, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	lookup, cancel := context.WithTimeout(ctx, c.pace.resolve)
	defer cancel()
	ips, err := c.resolver.LookupHost(lookup, host)
	if err != nil {
		return nil, &net.OpError{Op: "dial", Net: network, Err: err}
	}

	ctx, cancel = context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		conn net.Conn
		err  error
	}
	outcomes := make(chan outcome)
	for k, ip := range ips {
		attempt := time.AfterFunc(time.Duration(k)*headStart, func() {
			conn, err := (&net.Dialer{Timeout: c.pace.connect}).DialContext(ctx, network, net.JoinHostPort(ip, port))
			select {
			case outcomes <- outcome{conn, err}:
			case <-ctx.Done():
				if conn != nil {
					_ = conn.Close() // another address was quicker
				}
			}
		})
		defer attempt.Stop()
	}
	for range ips {
		select {
		case o := <-outcomes:
			if o.err == nil {
				return o.conn, nil
			}
			err = cmp.Or(err, o.err)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return nil, err
}
