package machine

import "golang.org/x/sys/unix"

// readSystemFile reads a short file of the kernel's. Package os would take three times as many system calls,
// which a small formula feels.
func readSystemFile(path string) ([]byte, error) {
	file, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	defer unix.Close(file)
	for text := make([]byte, 0, 512); ; text = append(text, 0)[:len(text)] {
		n, err := unix.Read(file, text[len(text):cap(text)])
		if n == 0 || err != nil {
			return text, err
		}
		text = text[:len(text)+n]
	}
}
