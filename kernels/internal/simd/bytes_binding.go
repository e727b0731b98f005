//go:build cgo && (amd64 || arm64)

package simd

/*
#include "bytes.h"

static void call_sweep(uintptr_t t, dg_byte_shape shape, const uint8_t *a, const int16_t *y, double *dots,
                       const double *rule, int16_t *weights, int32_t *sums, int32_t *room) {
  ((const dg_byte_tier *)t)->sweep(shape, a, y, dots, rule, weights, sums, room);
}
static dg_row_fit call_round(uintptr_t t, const char *row, int size, const int32_t *cols, int64_t n, double scale,
                             const char *col_shift, const float *col_gain, float *room, uint8_t *dst, const char *next,
                             int64_t next_bytes) {
  const dg_byte_row r = {row, col_shift, next, cols, col_gain, room, dst, n, next_bytes, size, scale};
  return ((const dg_byte_tier *)t)->round(&r);
}
static void call_pick(uintptr_t t, uint8_t *dst, const uint8_t *src, const dg_byte_step *steps, int64_t count) {
  ((const dg_byte_tier *)t)->pick(dst, src, steps, count);
}
*/
import "C"

import "unsafe"

// bindBytes binds a table of C loops.
func bindBytes(name string, table *C.dg_byte_tier) *ByteTier {
	address := C.uintptr_t(uintptr(unsafe.Pointer(table)))
	return &ByteTier{
		Name: name,
		Sweep: func(t ByteTile) {
			shape := C.dg_byte_shape{rows: C.int64_t(len(t.A) / t.Stride), stride: C.int64_t(t.Stride), y_sum: C.int64_t(t.YSum)}
			C.call_sweep(address, shape, uint8s(t.A), int16s(t.Y), doubles(t.Dots), doubles(t.Rule), int16s(t.Weights), int32s(t.Sums), int32s(t.Room))
		},
		Round: func(r ByteRow) (shift, scale float64) {
			a, size := r.Src, r.Src.EntryBytes()
			fit := C.call_round(address, (*C.char)(a.pointer(r.Row*a.Stride)), C.int(size), int32s(r.Cols), C.int64_t(r.ColShift.Stride),
				C.double(r.Scale), (*C.char)(r.ColShift.pointer(0)), floats(r.ColGain), floats(r.Room), uint8s(r.Dst),
				(*C.char)(a.pointer(r.Next*a.Stride)), C.int64_t(a.Stride*size))
			return float64(fit.shift), float64(fit.scale)
		},
		Pick: func(dst, src []uint8, steps []ByteStep) {
			C.call_pick(address, uint8s(dst), uint8s(src), (*C.dg_byte_step)(unsafe.Pointer(unsafe.SliceData(steps))), C.int64_t(len(steps)))
		},
	}
}

func uint8s(s []uint8) *C.uint8_t { return (*C.uint8_t)(unsafe.SliceData(s)) }

func int16s(s []int16) *C.int16_t { return (*C.int16_t)(unsafe.SliceData(s)) }

func int32s(s []int32) *C.int32_t { return (*C.int32_t)(unsafe.SliceData(s)) }

func floats(s []float32) *C.float { return (*C.float)(unsafe.SliceData(s)) }
