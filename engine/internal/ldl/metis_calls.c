#define _GNU_SOURCE
#include "metis_calls.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

#include "imports.h"

typedef void (*handler)(int);

// What one call has in place of the process's state.
typedef struct {
  handler handlers[NSIG];
  jmp_buf failure;
#ifdef __GLIBC__
  struct random_data generator;
  int32_t generator_state[32];  // of the size that rand() has, so the numbers are the same
#endif
} call;

static _Thread_local call *current;

// GKlib's record of a thread's allocations, by which a failed call frees them. metis.h does not declare these.
static int (*begin_record)(void);
static void (*free_recorded)(int show_statistics);

#ifdef __GLIBC__

static dg_function host_rand, host_srand, host_raise, host_signal, host_sysv_signal;

static void own_srand(unsigned seed) {
  if (!current) {
    ((void (*)(unsigned))host_srand)(seed);
    return;
  }
  initstate_r(seed, (char *)current->generator_state, sizeof current->generator_state, &current->generator);
}

// METIS seeds the generator at the start of each call.
static int own_rand(void) {
  if (!current) return ((int (*)(void))host_rand)();
  int32_t number;
  random_r(&current->generator, &number);
  return number;
}

static handler set_handler(dg_function host, int number, handler next) {
  if (!current) return ((handler (*)(int, handler))host)(number, next);
  const handler previous = current->handlers[number];
  current->handlers[number] = next;
  return previous;
}

static handler own_signal(int number, handler next) { return set_handler(host_signal, number, next); }

// A METIS that was compiled as strict C knows signal() by this name.
static handler own_sysv_signal(int number, handler next) { return set_handler(host_sysv_signal, number, next); }

// METIS's handler does not return. Where it has set none, the call ends here.
static int own_raise(int number) {
  if (!current) return ((int (*)(int))host_raise)(number);
  if (current->handlers[number]) current->handlers[number](number);
  longjmp(current->failure, number);
}

static bool redirect(const void *library) {
  return dg_redirect_import(library, "srand", (dg_function)own_srand, &host_srand) &&
         dg_redirect_import(library, "rand", (dg_function)own_rand, &host_rand) &&
         dg_redirect_import(library, "raise", (dg_function)own_raise, &host_raise) &&
         dg_redirect_import(library, "signal", (dg_function)own_signal, &host_signal) &&
         dg_redirect_import(library, "__sysv_signal", (dg_function)own_sysv_signal, &host_sysv_signal);
}

#else

static bool redirect(const void *library) {
  (void)library;
  return false;
}

#endif

bool dg_metis_isolate(void) {
  begin_record = dlsym(RTLD_DEFAULT, "gk_malloc_init");
  free_recorded = dlsym(RTLD_DEFAULT, "gk_malloc_cleanup");
  // From METIS 5.2 on, GKlib may be a library of its own.
  return redirect(METIS_NodeND) && (!begin_record || redirect(begin_record));
}

// METIS_NodeND and METIS_ComputeVertexSeparator, each of which fills two arrays.
typedef int (*routine)(idx_t *n, idx_t *start, idx_t *index, idx_t *weight, idx_t *options, idx_t *first, idx_t *second);

static int trapped(routine run, idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *first, idx_t *second) {
  idx_t options[METIS_NOPTIONS];
  METIS_SetDefaultOptions(options);
  switch (setjmp(current->failure)) {
    case 0:
      return run(&n, start, index, weight, options, first, second);
    case SIGABRT:
      return METIS_ERROR_MEMORY;
    default:
      return METIS_ERROR;
  }
}

// Unlike METIS_NodeND, METIS_ComputeVertexSeparator neither catches a failure nor records its allocations.
int dg_metis_separate(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *side) {
  const bool recorded = begin_record && free_recorded;
  if (recorded && !begin_record()) return METIS_ERROR_MEMORY;
  call own = {0};
  current = &own;
  idx_t size;
  const int status = trapped(METIS_ComputeVertexSeparator, n, start, index, weight, &size, side);
  current = NULL;
  if (recorded) free_recorded(0);
  return status;
}

int dg_metis_dissect(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *order, idx_t *place) {
  call own = {0};
  current = &own;
  const int status = trapped(METIS_NodeND, n, start, index, weight, order, place);
  current = NULL;
  return status;
}
