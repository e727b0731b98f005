//go:build !cgo || !amd64

package kernels

func simdTiers() []*tier { return nil }
