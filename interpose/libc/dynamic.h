/* The dynamic section of a loaded module. */
#ifndef PERMSAN_LIBC_DYNAMIC_H
#define PERMSAN_LIBC_DYNAMIC_H

#include <link.h>

#include "runtime/base/system.h"

/* 0 or NULL if the module lacks the tag. */
uintptr_t dynamic_value(const struct dl_phdr_info *module, int64_t tag);
void *dynamic_table(const struct dl_phdr_info *module, int64_t tag);

size_t dynamic_symbol_count(const struct dl_phdr_info *module);

/* Whether the loader binds a symbol for it whose name holds the text. */
bool dynamic_imports(const struct dl_phdr_info *module, const char *text);

#endif
