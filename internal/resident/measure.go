package resident

import (
	"bytes"
	"os"
	"strconv"
	"sync"
)

// statm stays open, since it is read often. Only Linux has it.
var statm = sync.OnceValues(func() (*os.File, error) { return os.Open("/proc/self/statm") })

// measure returns what the process has in memory, if the system tells.
func measure() (u usage, known bool) {
	f, err := statm()
	if err != nil {
		return u, false
	}
	var text [128]byte
	n, _ := f.ReadAt(text[:], 0) // the text is shorter, so the read ends with an error
	return parseStatm(text[:n], os.Getpagesize())
}

// parseStatm reads the second and third numbers: the resident pages, and those of them that belong to files.
func parseStatm(text []byte, pageBytes int) (u usage, known bool) {
	fields := bytes.Fields(text)
	if len(fields) < 3 {
		return u, false
	}
	all, badAll := strconv.ParseFloat(string(fields[1]), 64)
	files, badFiles := strconv.ParseFloat(string(fields[2]), 64)
	return usage{(all - files) * float64(pageBytes), files * float64(pageBytes)}, badAll == nil && badFiles == nil
}
