package kernels

import "math"

// Random matrices are counter-based: entry (i, j) is a hash of the sum of a key
// for row i and a key for column j. Any row or column can be made on its own,
// and comes out the same on every tier. random.h repeats this arithmetic
// operation for operation; the float32 conversions here forbid fused
// multiply-adds, which would round differently.

const golden = 0x9e3779b9

// Keys returns n distinct keys that depend on the seed, the stream and their
// position only.
func Keys(seed, stream uint64, n int) []uint32 {
	var salt [3]uint32
	for i := range salt {
		salt[i] = mix(mix(mix(uint32(stream)*3+uint32(i)+golden)+uint32(seed)) + uint32(seed>>32))
	}
	keys := make([]uint32, n)
	for i := range keys {
		keys[i] = mix(mix(uint32(i)+salt[0])^salt[1]) + salt[2]
	}
	return keys
}

// FillUniform sets dst[j] to the multiple of 2⁻²⁴ in [0, 1) that belongs to the
// keys base and keys[j].
func (m *Machine) FillUniform(dst []float32, base uint32, keys []uint32) {
	m.tier.random(dst, keys[:len(dst)], base, false)
}

// FillGaussian is FillUniform for the standard normal distribution.
func (m *Machine) FillGaussian(dst []float32, base uint32, keys []uint32) {
	m.tier.random(dst, keys[:len(dst)], base, true)
}

// mix is a bijection with full avalanche; its multipliers are those of
// MurmurHash3's finaliser.
func mix(h uint32) uint32 {
	h = (h ^ h>>16) * 0x85ebca6b
	h = (h ^ h>>13) * 0xc2b2ae35
	return h ^ h>>16
}

func plainRandom(dst []float32, keys []uint32, base uint32, gaussian bool) {
	for j, key := range keys {
		h := mix(base + key)
		if gaussian {
			dst[j] = boxMuller(h, mix(h+golden))
		} else {
			dst[j] = float32(h>>8) * 0x1p-24
		}
	}
}

// boxMuller returns √(−2 ln u)·sin θ for u in (0, 1) and θ in (−π/2, π/2).
func boxMuller(h, g uint32) float32 {
	// u·2²⁴ = f·2ᵉ with f in [√½, √2), and ln f = 2·atanh((f−1)/(f+1)).
	const rootHalf = 0x3f3504f3
	word := math.Float32bits(float32(h>>8|1)) - rootHalf
	e, f := float32(24-int32(word)>>23), math.Float32frombits(word&0x7fffff+rootHalf)
	s := (f - 1) / (f + 1)
	q := float32(s * s)
	series := float32(q*(float32(q*(float32(q*(4.0/7))+4.0/5))+4.0/3)) + 4
	radius := float32(math.Sqrt(float64(float32(e*1.38629436) - float32(s*series))))

	angle := float32(float32(int32(g)>>8|1) * (1.57079633 * 0x1p-23))
	q = float32(angle * angle)
	sine := float32(q*(-1.0/39916800)) + 1.0/362880
	sine = float32(q*sine) - 1.0/5040
	sine = float32(q*sine) + 1.0/120
	sine = float32(q*sine) - 1.0/6
	sine = float32(q*sine) + 1
	return radius * float32(angle*sine)
}
