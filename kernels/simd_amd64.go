package kernels

/*
#include "simd.h"
extern const dg_tier dg_avx512, dg_avx2;
*/
import "C"

import "github.com/klauspost/cpuid/v2"

func simdTiers() (found []*tier) {
	if !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT) {
		return nil
	}
	if cpuid.CPU.Supports(cpuid.AVX512F) {
		found = append(found, simdTier("avx512", &C.dg_avx512))
	}
	return append(found, simdTier("avx2", &C.dg_avx2))
}
