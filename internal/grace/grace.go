// Package grace lets short work finish after the context of a run has ended.
package grace

import (
	"context"
	"time"
)

// After returns a context with the values of ctx that ends the given time after ctx does.
func After(ctx context.Context, period time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(period, cancel) })
	return later, func() { stop(); cancel() }
}
