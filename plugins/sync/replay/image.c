#include "image.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static int find_segments(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    struct image *image = context;
    if (object->dlpi_addr != (uintptr_t)image->base)
        return 0;
    /* Linkers put the variables in the last writable segment. Its start may be read-only
     * once relocated. */
    size_t begin = 0;
    size_t end = 0;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &object->dlpi_phdr[i];
        size_t its_end = segment->p_vaddr + segment->p_memsz;
        if (segment->p_type == PT_DYNAMIC)
            image->dynamic = image->base + segment->p_vaddr;
        if (segment->p_type == PT_GNU_RELRO && its_end > begin)
            begin = its_end;
        if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W)) {
            begin = segment->p_vaddr > begin ? segment->p_vaddr : begin;
            end = its_end;
        }
    }
    image->statics = (void *)(image->base + begin / 8 * 8);
    image->words = end > begin ? (end + 7) / 8 - begin / 8 : 0;
    return 1;
}

bool image_open(struct image *image, weft_setup *setup)
{
    void *library = dlopen(setup->model_path, RTLD_NOW | RTLD_NOLOAD);
    if (!library)
        return false;
    Dl_info place;
    bool found = dladdr(dlsym(library, WEFT_PLUGIN_SYMBOL), &place) != 0;
    dlclose(library);
    if (!found)
        return false;
    *image = (struct image){.path = setup->model_path, .base = place.dli_fbase};
    if (!dl_iterate_phdr(find_segments, image))
        return false;
    image->shadow = weft_setup_alloc(setup, image->words, sizeof *image->shadow);
    return true;
}

/* It reads the gaps that a sanitizer keeps between variables. */
__attribute__((no_sanitize("address", "thread"))) const void *image_changed(struct image *image)
{
    const void *first = NULL;
    for (size_t i = image->words; i-- > 0;)
        if (image->shadow[i] != image->statics[i]) {
            const unsigned char *now = (const void *)&image->statics[i];
            for (const unsigned char *old = (const void *)&image->shadow[i]; *now == *old; old++)
                now++;
            first = now;
            image->shadow[i] = image->statics[i];
        }
    return first;
}

/* ---- Names, which are only in the file ---- */

static bool read_at(FILE *file, uint64_t offset, void *to, size_t size)
{
    return fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(to, size, 1, file) == 1;
}

static bool read_section(FILE *file, size_t index, Elf64_Shdr *section)
{
    Elf64_Ehdr header;
    return read_at(file, 0, &header, sizeof header) && index < header.e_shnum &&
           read_at(file, header.e_shoff + index * sizeof *section, section, sizeof *section);
}

static bool find_symbol(FILE *file, const Elf64_Shdr *table, size_t offset, Elf64_Sym *symbol)
{
    for (size_t at = 0;
         at < table->sh_size && read_at(file, table->sh_offset + at, symbol, sizeof *symbol);
         at += sizeof *symbol)
        if (ELF64_ST_TYPE(symbol->st_info) == STT_OBJECT &&
            offset - symbol->st_value < symbol->st_size)
            return true;
    return false;
}

void image_name(const struct image *image, const void *byte, char *name, size_t size)
{
    memset(name, 0, size);
    FILE *file = fopen(image->path, "rbe");
    if (!file)
        return;
    size_t offset = (size_t)((const unsigned char *)byte - image->base);
    Elf64_Shdr table;
    Elf64_Shdr strings;
    Elf64_Sym symbol;
    for (size_t i = 0; read_section(file, i, &table); i++)
        if (table.sh_type == SHT_SYMTAB && find_symbol(file, &table, offset, &symbol) &&
            read_section(file, table.sh_link, &strings))
            read_at(file, strings.sh_offset + symbol.st_name, name, size - 1);
    fclose(file);
}

/* ---- Imports ---- */

static size_t dynamic_value(const struct image *image, int64_t tag)
{
    const Elf64_Dyn *entry = image->dynamic;
    while (entry->d_tag != DT_NULL && entry->d_tag != tag)
        entry++;
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

/* Some loaders have added the base already. */
static const void *dynamic_address(const struct image *image, int64_t tag)
{
    size_t value = dynamic_value(image, tag);
    return image->base + (value < (uintptr_t)image->base ? value : value - (uintptr_t)image->base);
}

/* The page stays writable, since another simulation may be doing the same. Relaxed: either
 * function serves a thread that calls meanwhile. */
static void redirect(unsigned char *slot, image_function *stand_in)
{
    unsigned char *page = slot - (uintptr_t)slot % (uintptr_t)sysconf(_SC_PAGESIZE);
    if (mprotect(page, 1, PROT_READ | PROT_WRITE) == 0)
        __atomic_store_n((image_function **)(void *)slot, stand_in, __ATOMIC_RELAXED);
}

bool image_import(const struct image *image, const char *name, image_function *stand_in)
{
    static const int64_t tables[][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};
    const Elf64_Sym *symbols = dynamic_address(image, DT_SYMTAB);
    const char *names = dynamic_address(image, DT_STRTAB);
    bool found = false;
    for (size_t table = 0; table < 2; table++) {
        const Elf64_Rela *slots = dynamic_address(image, tables[table][0]);
        for (size_t i = 0; i < dynamic_value(image, tables[table][1]) / sizeof *slots; i++) {
            const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(slots[i].r_info)];
            if (symbol->st_shndx != SHN_UNDEF || strcmp(names + symbol->st_name, name) != 0)
                continue;
            found = true;
            if (stand_in)
                redirect(image->base + slots[i].r_offset, stand_in);
        }
    }
    return found;
}
