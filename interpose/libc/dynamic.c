#include "interpose/libc/dynamic.h"

#include <string.h>

uintptr_t dynamic_value(const struct dl_phdr_info *module, int64_t tag)
{
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        if (module->dlpi_phdr[i].p_type != PT_DYNAMIC)
            continue;
        for (const Elf64_Dyn *entry = (void *)(module->dlpi_addr + module->dlpi_phdr[i].p_vaddr);
             entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag)
                return entry->d_un.d_val;
    }
    return 0;
}

/* The loader relocates these in place only where it can write to them. */
void *dynamic_table(const struct dl_phdr_info *module, int64_t tag)
{
    uintptr_t value = dynamic_value(module, tag);
    return (void *)(value && value < module->dlpi_addr ? module->dlpi_addr + value : value);
}

size_t dynamic_symbol_count(const struct dl_phdr_info *module)
{
    const struct {
        uint32_t bucket_count, first_symbol, filter_words, filter_shift;
        uint64_t filter[];
    } *table = dynamic_table(module, DT_GNU_HASH);
    if (!table) {
        const uint32_t *old_table = dynamic_table(module, DT_HASH);
        return old_table ? old_table[1] : 0;
    }
    const uint32_t *buckets = (const uint32_t *)&table->filter[table->filter_words];
    const uint32_t *chains = buckets + table->bucket_count;
    uint32_t last = 0;
    for (size_t i = 0; i < table->bucket_count; i++)
        last = buckets[i] > last ? buckets[i] : last;
    while (last && !(chains[last - table->first_symbol] & 1))
        last++;
    return last + 1;
}

static bool relocates(const struct dl_phdr_info *module, const char *text, int64_t table_tag,
                      int64_t size_tag)
{
    const Elf64_Sym *symbols = dynamic_table(module, DT_SYMTAB);
    const char *names = dynamic_table(module, DT_STRTAB);
    const Elf64_Rela *relocations = dynamic_table(module, table_tag);
    size_t count = dynamic_value(module, size_tag) / sizeof *relocations;
    /* Those without a symbol come first, and may be very many. */
    for (size_t i = table_tag == DT_RELA ? dynamic_value(module, DT_RELACOUNT) : 0; i < count; i++)
        if (strstr(names + symbols[ELF64_R_SYM(relocations[i].r_info)].st_name, text))
            return true;
    return false;
}

bool dynamic_imports(const struct dl_phdr_info *module, const char *text)
{
    return relocates(module, text, DT_JMPREL, DT_PLTRELSZ) ||
           relocates(module, text, DT_RELA, DT_RELASZ);
}
