package simd

import "math"

// Random entries come out the same on every tier. random.h repeats this arithmetic
// operation for operation; the float32 conversions here forbid fused multiply-adds,
// which would round differently.

// Golden is 2³² over the golden ratio: a step that visits all words evenly.
const Golden = 0x9e3779b9

// Mix is a bijection with full avalanche; its multipliers are those of
// MurmurHash3's finaliser.
func Mix(h uint32) uint32 {
	h = (h ^ h>>16) * 0x85ebca6b
	h = (h ^ h>>13) * 0xc2b2ae35
	return h ^ h>>16
}

func plainRandom(dst []float32, keys []uint32, base uint32, gaussian bool) {
	for j, key := range keys {
		h := Mix(base + key)
		if gaussian {
			dst[j] = boxMuller(h, Mix(h+Golden))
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
