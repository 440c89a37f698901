package qbf

// Verdict is what is known of a formula's truth.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	True
	False
)

// VerdictOf returns True or False.
func VerdictOf(truth bool) Verdict {
	if truth {
		return True
	}
	return False
}

// String returns "true", "false" or "unknown".
func (v Verdict) String() string {
	switch v {
	case True:
		return "true"
	case False:
		return "false"
	default:
		return "unknown"
	}
}

// MarshalText writes the verdict as String does.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }
