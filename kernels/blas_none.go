//go:build !cgo || noblas

package kernels

func blasTiers() []*tier { return nil }
