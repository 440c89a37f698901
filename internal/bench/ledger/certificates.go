package ledger

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/bench/flags"
	"github.com/qrace/qrace/qbf"
)

// CertificateDigits is the length of the digest in the name of a batch's certificate, "INSTANCE.DIGEST.aig".
const CertificateDigits = 12

// CertifiedName returns the instance's name in that of a batch's certificate, if a path has such a name.
func CertifiedName(path string) (instance string, isCertificate bool) {
	ending := filepath.Ext(path)
	stem := strings.TrimSuffix(filepath.Base(path), ending)
	digest := filepath.Ext(stem)
	isDigest := len(digest) == 1+CertificateDigits && strings.Trim(digest[1:], "0123456789abcdef") == ""
	return strings.TrimSuffix(stem, digest), isDigest && (ending == ".aig" || ending == ".aag")
}

// LostCertificate reports whether a row names a certificate's file that is gone, or empty.
func LostCertificate(row journal.Row) bool {
	if row.Certificate == nil || row.Certificate.File == "" {
		return false
	}
	info, err := os.Stat(row.Certificate.File)
	return errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0
}

// Unproved reports whether a row has a verdict, but not the certificate that it was to keep.
func Unproved(row journal.Row) bool {
	isKept := row.Certificate != nil && row.Certificate.File != "" && !LostCertificate(row)
	return row.Verdict != qbf.Unknown && !isKept && flags.Value(row.Configuration.Arguments, flags.Certificate) != ""
}
