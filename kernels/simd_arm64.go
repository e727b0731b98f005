package kernels

/*
#include "simd.h"
extern const dg_tier dg_neon;
*/
import "C"

// simdTiers needs no probe: Go runs on no arm64 CPU without NEON.
func simdTiers() []*tier { return []*tier{simdTier("neon", &C.dg_neon)} }
