//go:build cgo && !noblas

#define _GNU_SOURCE
#include "blas_library.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/mman.h>

char *openblas_get_corename(void);

// Not every build has these, so they are looked up when the program loads.
static void *(*buffer_take)(int);
static void (*buffer_give_back)(void *);
static int (*openmp_get_threads)(void);
static void (*openmp_set_threads)(int);

// OpenBLAS's BUFFER_SIZE on x86-64. It is smaller on arm64.
static const size_t buffer_bytes = (size_t)128 << 20;

static int has_room(size_t bytes) {
  void *probe = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

// A call takes the first idle buffer. OpenBLAS maps it on first use, keeps it for
// good, and retries without end if the mapping is refused. The first buffer makes
// products many times faster, so it may take half the room. More than one may take
// only a quarter together.
int dg_blas_map_buffers(int wanted) {
  if (!buffer_take || !buffer_give_back) return 0;
  void *held[wanted];
  int count = 0;
  while (count < wanted && has_room(buffer_bytes * (count == 0 ? 2 : 3 * count + 4))) held[count++] = buffer_take(0);
  for (int i = 0; i < count; i++) buffer_give_back(held[i]);
  return count;
}

int dg_blas_swap_openmp_threads(int threads) {
  if (!openmp_get_threads || !openmp_set_threads) return threads;
  const int before = openmp_get_threads();
  openmp_set_threads(threads);
  return before;
}

// OpenBLAS 0.3.21 takes every Intel CPU with a model number from 0xB0, such as
// Raptor Lake and Emerald Rapids, for a Pentium 4. This has it choose again.
static void correct_core_type(void) {
#ifdef __x86_64__
  static const char variable[] = "OPENBLAS_CORETYPE";
  if (getenv(variable) || strcasecmp(openblas_get_corename(), "Prescott") != 0) return;
  void (*forget)(void) = dlsym(RTLD_DEFAULT, "gotoblas_dynamic_quit");
  void (*choose)(void) = dlsym(RTLD_DEFAULT, "gotoblas_dynamic_init");
  __builtin_cpu_init();
  if (!forget || !choose || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return;
  const int avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                     __builtin_cpu_supports("avx512dq");
  if (setenv(variable, avx512 ? "SkylakeX" : "Haswell", 1) != 0) return;
  forget();
  choose();
  unsetenv(variable);
#endif
}

// Runs after OpenBLAS's own constructor, and before any Go code can call it.
__attribute__((constructor)) static void meet_library(void) {
  buffer_take = dlsym(RTLD_DEFAULT, "blas_memory_alloc");
  buffer_give_back = dlsym(RTLD_DEFAULT, "blas_memory_free");
  openmp_get_threads = dlsym(RTLD_DEFAULT, "omp_get_max_threads");
  openmp_set_threads = dlsym(RTLD_DEFAULT, "omp_set_num_threads");
  correct_core_type();
}
