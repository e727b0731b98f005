package simd

/*
#include "bytes.h"
#include "simd.h"
extern const dg_byte_tier dg_bytes_vnni, dg_bytes_avx512, dg_bytes_avx2;
extern const dg_tier dg_avx512, dg_avx2;
*/
import "C"

import "github.com/klauspost/cpuid/v2"

// Vectorised lists the tiers that this CPU can run, best first.
func Vectorised() (found []*Tier) {
	if !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT) {
		return nil
	}
	bytes := VectorisedBytes()
	if cpuid.CPU.Supports(cpuid.AVX512F) {
		found = append(found, bind("avx512", &C.dg_avx512, bytes[0]))
	}
	return append(found, bind("avx2", &C.dg_avx2, bytes[len(bytes)-1]))
}

// VectorisedBytes lists the integer loops that this CPU can run, best first.
func VectorisedBytes() (found []*ByteTier) {
	if cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512VNNI) {
		found = append(found, bindBytes("vnni", &C.dg_bytes_vnni))
	}
	if cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW) {
		found = append(found, bindBytes("avx512", &C.dg_bytes_avx512))
	}
	if cpuid.CPU.Supports(cpuid.AVX2) {
		found = append(found, bindBytes("avx2", &C.dg_bytes_avx2))
	}
	return found
}
