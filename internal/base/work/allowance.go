package work

// Allowance hosts a computation that races nobody. The zero value sets no limit.
type Allowance struct {
	// Stop, if set, is asked at each checkpoint. Its error ends the computation.
	Stop func() error
	// Bytes, if positive, is the most memory that may be held.
	Bytes int64

	held int64
}

// Checkpoint implements Host.
func (a *Allowance) Checkpoint() error {
	if a.Stop == nil {
		return nil
	}
	return a.Stop()
}

// Reserve implements Host.
func (a *Allowance) Reserve(bytes int64) error {
	if a.Bytes > 0 && a.held+bytes > a.Bytes {
		return ErrMemory
	}
	a.held += bytes
	return nil
}

// Release implements Host.
func (a *Allowance) Release(bytes int64) { a.held -= bytes }

// Held returns the bytes reserved and not released.
func (a *Allowance) Held() int64 { return a.held }
