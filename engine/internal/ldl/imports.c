#define _GNU_SOURCE
#include "imports.h"

#include <stdint.h>

#if defined(__GLIBC__) && defined(__LP64__)

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct dl_phdr_info library;

// The segment of this type that holds an address, or NULL.
static const Elf64_Phdr *segment(const library *l, Elf64_Word type, uintptr_t address) {
  for (const Elf64_Phdr *s = l->dlpi_phdr; s < l->dlpi_phdr + l->dlpi_phnum; s++)
    if (s->p_type == type && address - (l->dlpi_addr + s->p_vaddr) < s->p_memsz) return s;
  return NULL;
}

typedef struct {
  uintptr_t inside;
  library found;
} search;

static int keep_if_holder(library *l, size_t size, void *data) {
  (void)size;
  search *s = data;
  s->found = (library){.dlpi_addr = l->dlpi_addr, .dlpi_phdr = l->dlpi_phdr, .dlpi_phnum = l->dlpi_phnum};
  return segment(l, PT_LOAD, s->inside) != NULL;
}

// An entry of the dynamic section, or 0.
static uintptr_t entry(const library *l, Elf64_Sxword tag) {
  for (const Elf64_Phdr *s = l->dlpi_phdr; s < l->dlpi_phdr + l->dlpi_phnum; s++) {
    if (s->p_type != PT_DYNAMIC) continue;
    for (const Elf64_Dyn *d = (const Elf64_Dyn *)(l->dlpi_addr + s->p_vaddr); d->d_tag != DT_NULL; d++)
      if (d->d_tag == tag) return d->d_un.d_val;
  }
  return 0;
}

// The loader makes these addresses absolute on most CPUs, but not on all.
static const void *table(const library *l, Elf64_Sxword tag) {
  const uintptr_t address = entry(l, tag);
  return (const void *)(address < l->dlpi_addr ? l->dlpi_addr + address : address);
}

// After loading, the loader protects the pages of the RELRO segment, but for a last one that it only partly fills.
static bool store(const library *l, dg_function *slot, dg_function value) {
  const uintptr_t size = sysconf(_SC_PAGESIZE), page = (uintptr_t)slot & -size;
  const bool sealed = segment(l, PT_GNU_RELRO, page + size - 1) != NULL;
  if (sealed && mprotect((void *)page, size, PROT_READ | PROT_WRITE) != 0) return false;
  __atomic_store_n(slot, value, __ATOMIC_RELEASE);
  return !sealed || mprotect((void *)page, size, PROT_READ) == 0;
}

bool dg_redirect_import(const void *inside, const char *name, dg_function replacement, dg_function *original) {
  search s = {.inside = (uintptr_t)inside};
  if (!dl_iterate_phdr(keep_if_holder, &s)) return false;
  const library *l = &s.found;
  const Elf64_Sym *symbols = table(l, DT_SYMTAB);
  const char *names = table(l, DT_STRTAB);
  const Elf64_Sxword lists[2][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};
  for (int k = 0; k < 2; k++) {
    const Elf64_Rela *first = table(l, lists[k][0]), *end = first + entry(l, lists[k][1]) / sizeof *first;
    for (const Elf64_Rela *r = first; r < end; r++) {
      dg_function *slot = (dg_function *)(l->dlpi_addr + r->r_offset);
      if (strcmp(names + symbols[ELF64_R_SYM(r->r_info)].st_name, name) != 0 || *slot == replacement) continue;
      // A slot that is bound lazily points back into the library, at code that would overwrite it.
      const bool bound = segment(l, PT_LOAD, (uintptr_t)*slot) == NULL;
      *original = bound ? *slot : (dg_function)dlsym(RTLD_DEFAULT, name);
      if (*original == NULL || !store(l, slot, replacement)) return false;
    }
  }
  return true;
}

#else

bool dg_redirect_import(const void *inside, const char *name, dg_function replacement, dg_function *original) {
  (void)inside, (void)name, (void)replacement, (void)original;
  return false;
}

#endif
