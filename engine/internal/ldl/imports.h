// Redirects the calls that one shared library makes to the C library. Defining a function of the same name would not
// do: it would serve the whole process in a program, and be ignored in a library that Python has loaded.
#ifndef DGFAST_IMPORTS_H
#define DGFAST_IMPORTS_H

#include <stdbool.h>

typedef void (*dg_function)(void);

// Makes the library that holds the address `inside` call `replacement` for `name`, if it imports that name.
// *original is set first, to what it would have called. It returns false if the system does not allow this.
bool dg_redirect_import(const void *inside, const char *name, dg_function replacement, dg_function *original);

#endif
