// Preloaded into a test's process, this plays a host that is short of memory and has its own use for rand() and signals.
//
// FAIL_MALLOC="metis 3" fails METIS's third allocation since the variable last changed, and "amd 3" that of AMD or
// CAMD. DRAW_RAND makes each allocation of METIS draw from rand(), as another thread might at that moment.
// The process ends with a message if METIS leaks, or has changed the host's numbers or its handler of SIGTERM.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void __libc_free(void *memory);

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

enum { MOST_BLOCKS = 1 << 14 };
static void *blocks[MOST_BLOCKS];  // those that METIS holds
static int held_by_metis;

static bool is_in(const void *address, const char *library) {
  Dl_info info;
  return dladdr(address, &info) && strrchr(info.dli_fname, '/') && strstr(strrchr(info.dli_fname, '/'), library);
}

static void require(bool holds, const char *fault) {
  if (holds) return;
  fprintf(stderr, "METIS %s\n", fault);
  _exit(1);
}

static bool is_due(const char *setting) {
  static char last[64];
  static long count;
  if (strcmp(setting, last) != 0) {
    require(held_by_metis == 0, "has leaked");
    snprintf(last, sizeof last, "%s", setting);
    count = 0;
  }
  return ++count == atol(strchr(setting, ' '));
}

// A generator of its own foretells what rand() must give.
static void draw(void) {
  static struct random_data twin;
  static int32_t state[32];
  if (!twin.state) {
    srand(7);
    initstate_r(7, (char *)state, sizeof state, &twin);
  }
  int32_t next;
  random_r(&twin, &next);
  require(rand() == next, "has changed the host's random numbers");
}

void *malloc(size_t size) {
  const void *caller = __builtin_return_address(0);
  const char *setting = getenv("FAIL_MALLOC");
  const bool metis = is_in(caller, "libmetis"), amd = is_in(caller, "amd") || is_in(caller, "suitesparse");
  const bool watched = setting && (strncmp(setting, "metis", 5) == 0 ? metis : amd);
  if (!metis && !watched) return __libc_malloc(size);

  struct sigaction action;
  sigaction(SIGTERM, NULL, &action);
  require(!is_in(action.sa_handler, "metis"), "has taken over SIGTERM");
  pthread_mutex_lock(&lock);
  if (metis && getenv("DRAW_RAND")) draw();
  void *memory = watched && is_due(setting) ? NULL : __libc_malloc(size);
  if (metis && memory && held_by_metis < MOST_BLOCKS) blocks[held_by_metis++] = memory;
  pthread_mutex_unlock(&lock);
  return memory;
}

void free(void *memory) {
  if (__atomic_load_n(&held_by_metis, __ATOMIC_RELAXED) > 0) {
    pthread_mutex_lock(&lock);
    for (int k = 0; k < held_by_metis; k++)
      if (blocks[k] == memory) blocks[k] = blocks[--held_by_metis];
    pthread_mutex_unlock(&lock);
  }
  __libc_free(memory);
}
