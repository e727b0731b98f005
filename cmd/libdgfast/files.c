#include <sys/resource.h>

// Go raises the limit on open files when it starts, which a library must not do to its host.
static struct rlimit first_limit;
static int first_limit_known;

// The priority puts this before the constructor that starts Go.
__attribute__((constructor(101))) static void note_file_limit(void) {
  first_limit_known = getrlimit(RLIMIT_NOFILE, &first_limit) == 0;
}

__attribute__((visibility("hidden"))) void dg_restore_file_limit(void) {
  if (first_limit_known) setrlimit(RLIMIT_NOFILE, &first_limit);
}
