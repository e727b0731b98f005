package simd

/*
#include "bytes.h"
#include "simd.h"
extern const dg_byte_tier dg_bytes_neon;
extern const dg_tier dg_neon;
*/
import "C"

// Vectorised needs no probe: Go runs on no arm64 CPU without NEON.
func Vectorised() []*Tier { return []*Tier{bind("neon", &C.dg_neon, VectorisedBytes()[0])} }

func VectorisedBytes() []*ByteTier { return []*ByteTier{bindBytes("neon", &C.dg_bytes_neon)} }
