package partition

import (
	"testing"

	"github.com/qrace/qrace/internal/testkit/conformance"
)

func TestConformance(t *testing.T) { conformance.Run(t, Engine()) }
