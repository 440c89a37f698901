package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/certificate"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/internal/solver/shrink"
	"github.com/qrace/qrace/qbf"
)

// unproved is the reason why a part has no certificate, which is no error of the call.
type unproved struct{ error }

// proveByParts takes the place of the second race, for a verdict that a tree has given.
func proveByParts(ctx context.Context, tree *split.Tree, c config) (proof Result, err error) {
	grounds, inner := tree.Grounds(), c.withoutGuests()
	inner.Split, inner.proving, inner.OnResult, inner.Log = nil, nil, nil, quieter(c.Log)
	inner.Certificate, inner.Verify, inner.Jobs = true, false, max(c.Jobs/len(grounds), 1)
	var mutex sync.Mutex
	certificates := map[split.ID]*certificate.Certificate{}
	group, parts := errgroup.WithContext(ctx)
	group.SetLimit(c.Jobs)
	for _, part := range grounds {
		group.Go(func() error {
			functions, err := provePart(parts, tree.Formula().Substitute(part.Cube()), part.Outcome, inner)
			refuteIfFailed(tree, part.ID, err)
			mutex.Lock()
			defer mutex.Unlock()
			certificates[part.ID] = functions
			return err
		})
	}
	if err = group.Wait(); err == nil {
		proof.Certificate, err = joinCertificates(ctx, tree, certificates, c)
		refuteIfFailed(tree, 0, err)
	}
	if reason, isLimit := errors.AsType[unproved](err); isLimit {
		proof.Reason, err = reason.error, nil
	}
	if err == nil {
		c.OnResult(proof)
	}
	return proof, err
}

// refuteIfFailed keeps a verdict from being used again, if its proof has shown a fault.
func refuteIfFailed(tree *split.Tree, id split.ID, err error) {
	if errors.Is(err, ErrDisagreement) || errors.Is(err, ErrInvalidCertificate) {
		tree.Refute(id)
	}
}

// provePart reads a part's certificate if one was stored, and otherwise finds it.
func provePart(ctx context.Context, f *qbf.Formula, outcome split.Outcome, c config) (*certificate.Certificate, error) {
	if file, err := os.Open(outcome.Certificate); err == nil {
		defer file.Close()
		readings, err := readCertificate(f, file, new(work.Meter))
		if err == nil && readings[0].Winner.Goal() == outcome.Verdict && readings[0].CheckOrder(new(work.Meter)) == nil {
			return readings[0], nil
		}
	}
	result, err := decideAndProve(ctx, f, c)
	switch {
	case err != nil:
		return nil, err
	case result.Verdict != outcome.Verdict && result.Verdict != qbf.Unknown:
		return nil, fmt.Errorf("%w: on a part, %s says %s, but %s says %s", ErrDisagreement, outcome.Engine, outcome.Verdict, result.Engine, result.Verdict)
	case result.Certificate == nil:
		return nil, unproved{cmp.Or(result.Reason, result.Unproved)}
	}
	return result.Certificate.functions, nil
}

func joinCertificates(ctx context.Context, tree *split.Tree, certificates map[split.ID]*certificate.Certificate, c config) (joined *Certificate, err error) {
	err = work.Run(func() {
		meter := work.NewMeter(&work.Allowance{Stop: func() error { return context.Cause(ctx) }, Bytes: c.Memory})
		joined = &Certificate{Engine: split.Name, Verified: c.Verify, functions: shrink.Certificate(tree.Strategy(meter, certificates), leastSweep)}
		if c.Verify {
			work.Check(joined.functions.Check(meter))
		}
	})
	if _, isInvalid := errors.AsType[*certificate.Invalid](err); isInvalid {
		return nil, fmt.Errorf("%w: that of the parts: %w", ErrInvalidCertificate, err)
	} else if err != nil {
		return nil, unproved{err}
	}
	return joined, nil
}
