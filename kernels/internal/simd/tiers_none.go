//go:build !cgo || !(amd64 || arm64)

package simd

func Vectorised() []*Tier { return nil }

func VectorisedBytes() []*ByteTier { return nil }
