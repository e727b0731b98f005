// Control of the OpenBLAS library itself: its threads and its work buffers.
#ifndef DGFAST_BLAS_LIBRARY_H
#define DGFAST_BLAS_LIBRARY_H

int openblas_get_num_threads(void);
void openblas_set_num_threads(int threads);
int openblas_get_parallel(void);
char *openblas_get_config(void);

// Has OpenBLAS map up to `wanted` buffers now, and returns how many there was room
// for. That many callers at once will never make it map another.
int dg_blas_map_buffers(int wanted);

// Sets the calling thread's OpenMP thread count, and returns the earlier one.
int dg_blas_swap_openmp_threads(int threads);

#endif
