#include "interpose/libc/rebind.h"

#include <string.h>
#include <sys/mman.h>

#include "interpose/libc/dynamic.h"
#include "runtime/base/fatal.h"

struct request {
    uintptr_t address;
    const struct rebinding *rebindings;
    size_t count;
};

static const Elf64_Phdr *segment_at(const struct dl_phdr_info *module, uint32_t type,
                                    uintptr_t address)
{
    for (const Elf64_Phdr *segment = module->dlpi_phdr;
         segment < module->dlpi_phdr + module->dlpi_phnum; segment++)
        if (segment->p_type == type &&
            address - module->dlpi_addr - segment->p_vaddr < segment->p_memsz)
            return segment;
    return NULL;
}

static void overwrite(const struct dl_phdr_info *module, uint64_t *word, uint64_t value)
{
    uintptr_t page = round_down((uintptr_t)word, PAGE_BYTES);
    uint32_t flags = segment_at(module, PT_LOAD, (uintptr_t)word)->p_flags;
    bool writable = flags & PF_W && !segment_at(module, PT_GNU_RELRO, page + PAGE_BYTES - 1);
    int protection = PROT_READ | (flags & PF_X ? PROT_EXEC : 0);
    if (!writable && system_call(SYS_mprotect, page, PAGE_BYTES, protection | PROT_WRITE) != 0) {
        fail_run("cannot follow the calls that '%s' makes", module->dlpi_name);
        return;
    }
    *word = value;
    if (!writable)
        system_call(SYS_mprotect, page, PAGE_BYTES, protection);
}

static const struct rebinding *rebinding_named(const struct request *request, const char *name)
{
    for (size_t i = 0; i < request->count; i++)
        if (strcmp(request->rebindings[i].name, name) == 0)
            return &request->rebindings[i];
    return NULL;
}

static int redefine_symbols(struct dl_phdr_info *module, size_t size, void *argument)
{
    (void)size;
    const struct request *request = argument;
    if (!segment_at(module, PT_LOAD, request->address))
        return 0;
    Elf64_Sym *symbols = dynamic_table(module, DT_SYMTAB);
    const char *names = dynamic_table(module, DT_STRTAB);
    for (Elf64_Sym *symbol = symbols, *end = symbols + dynamic_symbol_count(module); symbol < end;
         symbol++) {
        if (symbol->st_shndx == SHN_UNDEF || ELF64_ST_TYPE(symbol->st_info) != STT_FUNC)
            continue;
        const struct rebinding *rebinding = rebinding_named(request, names + symbol->st_name);
        if (rebinding && !*rebinding->original) {
            *rebinding->original = (void *)(module->dlpi_addr + symbol->st_value);
            overwrite(module, &symbol->st_value,
                      (uintptr_t)rebinding->replacement - module->dlpi_addr);
        }
    }
    return 1;
}

static void rebind_table(const struct dl_phdr_info *module, const struct request *request,
                         int64_t table_tag, int64_t size_tag)
{
    const Elf64_Sym *symbols = dynamic_table(module, DT_SYMTAB);
    const char *names = dynamic_table(module, DT_STRTAB);
    const Elf64_Rela *relocations = dynamic_table(module, table_tag);
    for (size_t i = 0, count = dynamic_value(module, size_tag) / sizeof *relocations; i < count;
         i++) {
        uint32_t type = ELF64_R_TYPE(relocations[i].r_info);
        uint64_t *slot = (uint64_t *)(module->dlpi_addr + relocations[i].r_offset);
        if ((type != R_X86_64_JUMP_SLOT && type != R_X86_64_GLOB_DAT && type != R_X86_64_64) ||
            (uintptr_t)slot % sizeof *slot)
            continue;
        const char *name = names + symbols[ELF64_R_SYM(relocations[i].r_info)].st_name;
        for (const struct rebinding *rebinding = request->rebindings;
             rebinding < request->rebindings + request->count; rebinding++)
            if (*slot && *slot == (uintptr_t)*rebinding->original &&
                strcmp(rebinding->name, name) == 0)
                overwrite(module, slot, (uintptr_t)rebinding->replacement);
    }
}

static int rebind_calls(struct dl_phdr_info *module, size_t size, void *request)
{
    (void)size;
    rebind_table(module, request, DT_JMPREL, DT_PLTRELSZ);
    rebind_table(module, request, DT_RELA, DT_RELASZ);
    return 0;
}

void rebind(const void *address, const struct rebinding *rebindings, size_t count)
{
    struct request request = {(uintptr_t)address, rebindings, count};
    dl_iterate_phdr(redefine_symbols, &request);
    dl_iterate_phdr(rebind_calls, &request);
}

struct pointer_change {
    uintptr_t address, original, replacement;
};

static int change_pointers(struct dl_phdr_info *module, size_t size, void *argument)
{
    (void)size;
    const struct pointer_change *change = argument;
    if (!segment_at(module, PT_LOAD, change->address))
        return 0;
    for (const Elf64_Phdr *segment = module->dlpi_phdr;
         segment < module->dlpi_phdr + module->dlpi_phnum; segment++) {
        uint64_t *words = (uint64_t *)(module->dlpi_addr + segment->p_vaddr);
        for (size_t i = 0; segment->p_type == PT_GNU_RELRO && i < segment->p_memsz / sizeof *words;
             i++)
            if (words[i] == change->original)
                overwrite(module, &words[i], change->replacement);
    }
    return 1;
}

void repoint(const void *address, const void *original, const void *replacement)
{
    struct pointer_change change = {(uintptr_t)address, (uintptr_t)original,
                                    (uintptr_t)replacement};
    dl_iterate_phdr(change_pointers, &change);
}
