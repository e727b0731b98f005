package kernels

import "github.com/dgfast/dgfast/kernels/internal/simd"

// Keys returns n distinct keys that depend on the seed, the stream and their
// position only. Entry (i, j) of a random matrix is a hash of the sum of a key for
// row i and a key for column j, so any row or column can be made on its own.
func Keys(seed, stream uint64, n int) []uint32 {
	var salt [3]uint32
	for i := range salt {
		salt[i] = simd.Mix(simd.Mix(simd.Mix(uint32(stream)*3+uint32(i)+simd.Golden)+uint32(seed)) + uint32(seed>>32))
	}
	keys := make([]uint32, n)
	for i := range keys {
		keys[i] = simd.Mix(simd.Mix(uint32(i)+salt[0])^salt[1]) + salt[2]
	}
	return keys
}

// FillUniform sets dst[j] to the multiple of 2⁻²⁴ in [0, 1) that belongs to the
// keys base and keys[j].
func (m *Machine) FillUniform(dst []float32, base uint32, keys []uint32) {
	m.tier.Random(dst, keys[:len(dst)], base, false)
}

// FillGaussian is FillUniform for the standard normal distribution.
func (m *Machine) FillGaussian(dst []float32, base uint32, keys []uint32) {
	m.tier.Random(dst, keys[:len(dst)], base, true)
}
