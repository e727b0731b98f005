//go:build cgo && (amd64 || arm64)

package simd

/*
#cgo CFLAGS: -O2 -std=c11 -Wall -Wextra -Werror
#include "simd.h"

// Go cannot call through a C function pointer.
// The small calls take the table as an integer and the entries as bytes, which skips cgo's pointer checks.
static void call_scan(uintptr_t t, dg_shape shape, const char *a, const int64_t *index, const double *x,
                      const double *y, double *ry, double *rtx, double *extremes) {
  ((const dg_tier *)t)->scan(shape, a, index, x, y, ry, rtx, extremes);
}
static void call_gather(const dg_tier *t, dg_shape shape, const void *a, const int64_t *index, const int64_t *cols,
                        void *dst, int64_t dst_row_bytes) {
  t->gather(shape, a, index, cols, dst, dst_row_bytes);
}
static void call_sketch(const dg_tier *t, dg_shape shape, const void *a, void *dst, int64_t dst_row_bytes) {
  t->sketch(shape, a, dst, dst_row_bytes);
}
static int64_t call_at_least(const dg_tier *t, const double *v, int64_t n, double level, int64_t *index) {
  return t->at_least(v, n, level, index);
}
static double call_largest(uintptr_t t, const double *v, int64_t n) { return ((const dg_tier *)t)->largest(v, n); }
static dg_excess call_excess(const dg_tier *t, const double *v, int64_t n, double level) {
  return t->excess(v, n, level);
}
static void call_random(const dg_tier *t, float *dst, const uint32_t *keys, int64_t n, uint32_t base, int gaussian) {
  t->random(dst, keys, n, base, gaussian);
}
static uint32_t call_checksum(const dg_tier *t, const uint32_t *words, int64_t n) { return t->checksum(words, n); }
static void call_exchange(uintptr_t t, double *a, int64_t rows, int64_t cols, int64_t row, int64_t col, double *norms,
                          int by_column) {
  ((const dg_tier *)t)->exchange(a, rows, cols, row, col, norms, by_column);
}
static void call_multiply(uintptr_t t, int64_t count, const int32_t *col, const uint16_t *row, const char *values,
                          int size, double scale, const double *y, double *ry) {
  ((const dg_tier *)t)->multiply(count, col, row, values, size, scale, y, ry);
}
static dg_sums call_weighted_excess(uintptr_t t, const double *v, const double *weights, int64_t n, double level) {
  return ((const dg_tier *)t)->weighted_excess(v, weights, n, level);
}
static void call_blend(uintptr_t t, double *z, const double *towards, int64_t n, double share) {
  ((const dg_tier *)t)->blend(z, towards, n, share);
}
static void call_regret(uintptr_t t, int pass, const dg_bundle *bundles, int64_t count, const int32_t *sequence,
                        const int32_t *parent, double *behaviour, double *regret, double *value, double *hoped,
                        double *v, double kept) {
  ((const dg_tier *)t)->regret(pass, bundles, count, (dg_regrets){sequence, parent, behaviour, regret, value, hoped}, v, kept);
}
*/
import "C"

import "unsafe"

// bind binds a table of C loops.
func bind(name string, table *C.dg_tier, bytes *ByteTier) *Tier {
	address := C.uintptr_t(uintptr(unsafe.Pointer(table)))
	return &Tier{
		Name: name, Bytes: bytes,
		Scan: func(t Tile) {
			shape, a, index := locate(t.View, t.Rows, t.Cols)
			C.call_scan(address, shape, (*C.char)(a), index, doubles(t.X), doubles(t.Y), doubles(t.RY), doubles(t.RTX),
				(*C.double)(unsafe.Pointer(t.Extremes)))
		},
		Gather: func(g GatherTile) {
			shape, a, index := locate(g.Src, g.Rows, Span{0, len(g.Cols)})
			dst := g.Dst.pointer(g.FirstRow*g.Dst.Stride + g.FirstCol)
			C.call_gather(table, shape, a, index, int64s(g.Cols), dst, C.int64_t(g.Dst.Stride*g.Dst.EntryBytes()))
		},
		Sketch: func(t SketchTile) {
			shape, a, _ := locate(t.Src, t.Rows, t.Cols)
			C.call_sketch(table, shape, a, t.Dst.pointer(t.Cols.From*t.Dst.Stride+t.Rows.From), C.int64_t(t.Dst.Stride))
		},
		AtLeast: func(values []float64, floor float64, index []int) int {
			return int(C.call_at_least(table, doubles(values), C.int64_t(len(values)), C.double(floor), int64s(index)))
		},
		Largest: func(values []float64) float64 {
			return float64(C.call_largest(address, doubles(values), C.int64_t(len(values))))
		},
		Excess: func(values []float64, level float64) (float64, int) {
			e := C.call_excess(table, doubles(values), C.int64_t(len(values)), C.double(level))
			return float64(e.sum), int(e.count)
		},
		WeightedExcess: func(values, weights []float64, level float64) (float64, float64) {
			e := C.call_weighted_excess(address, doubles(values), doubles(weights), C.int64_t(len(values)), C.double(level))
			return float64(e.sum), float64(e.weight)
		},
		Random: func(dst []float32, keys []uint32, base uint32, gaussian bool) {
			out := (*C.float)(unsafe.SliceData(dst))
			C.call_random(table, out, uint32s(keys), C.int64_t(len(keys)), C.uint32_t(base), flag(gaussian))
		},
		Checksum: func(words []uint32) uint32 {
			return uint32(C.call_checksum(table, uint32s(words), C.int64_t(len(words))))
		},
		Multiply: func(b Band, scale float64, y, sums []float64) {
			C.call_multiply(address, C.int64_t(len(b.Col)), int32s(b.Col), (*C.uint16_t)(&b.Row[0]),
				(*C.char)(b.Values.pointer(0)), C.int(b.Values.EntryBytes()), C.double(scale), doubles(y), doubles(sums))
		},
		Blend: func(z, towards []float64, share float64) {
			C.call_blend(address, doubles(z), doubles(towards), C.int64_t(len(z)), C.double(share))
		},
		Regret: func(pass Pass, bundles []Bundle, r *Regrets, v []float64, kept float64) {
			C.call_regret(address, C.int(pass), (*C.dg_bundle)(unsafe.Pointer(unsafe.SliceData(bundles))), C.int64_t(len(bundles)),
				int32s(r.Sequence), int32s(r.Parent), doubles(r.Behaviour), doubles(r.Regret), doubles(r.Value), doubles(r.Hoped), doubles(v), C.double(kept))
		},
		Exchange: func(a []float64, rows, cols, row, col int, norms []float64, byColumn bool) {
			C.call_exchange(address, doubles(a), C.int64_t(rows), C.int64_t(cols),
				C.int64_t(row), C.int64_t(col), doubles(norms), flag(byColumn))
		},
	}
}

// locate describes part of a view to C.
func locate(b View, rows, cols Span) (shape C.dg_shape, a unsafe.Pointer, index *C.int64_t) {
	size := b.EntryBytes()
	shape = C.dg_shape{
		rows: C.int64_t(rows.Len()), cols: C.int64_t(cols.Len()), row_bytes: C.int64_t(b.Stride * size),
		size: C.int(size), shift: C.double(b.Shift), scale: C.double(b.Scale),
	}
	if b.Index != nil {
		return shape, b.pointer(cols.From), int64s(b.Index[rows.From:rows.To])
	}
	return shape, b.pointer(rows.From*b.Stride + cols.From), nil
}

func doubles(s []float64) *C.double { return (*C.double)(unsafe.SliceData(s)) }

func uint32s(s []uint32) *C.uint32_t { return (*C.uint32_t)(unsafe.SliceData(s)) }

func int64s(s []int) *C.int64_t { return (*C.int64_t)(unsafe.Pointer(unsafe.SliceData(s))) }

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}
