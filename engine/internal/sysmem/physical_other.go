//go:build !darwin

package sysmem

import "math"

func physical() int64 { return math.MaxInt64 }
