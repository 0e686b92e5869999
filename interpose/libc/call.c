#include "interpose/libc/call.h"

#include <string.h>
#include <wchar.h>

#include "runtime/base/address_space.h"

size_t text_length(const void *text, size_t limit, enum width width)
{
    if (width == WIDE)
        return limit == SIZE_MAX ? NEXT_DECLARED(wcslen)(text)
                                 : NEXT_DECLARED(wcsnlen)(text, limit);
    return limit == SIZE_MAX ? NEXT_DECLARED(strlen)(text) : NEXT_DECLARED(strnlen)(text, limit);
}

size_t text_size(const void *text, size_t limit, enum width width)
{
    return smaller(text_length(text, limit, width) + 1, limit) * width;
}

void report_read(struct thread *thread, const void *address, size_t size)
{
    if (address && size && is_user_range(address, size))
        event_read(thread, address, size);
}

void report_write(struct thread *thread, const void *address, size_t size)
{
    if (address && size && is_user_range(address, size))
        event_write(thread, address, size);
}

void report_text_read(struct thread *thread, const void *text, enum width width)
{
    if (text)
        event_read(thread, text, text_size(text, SIZE_MAX, width));
}

void report_text_written(struct thread *thread, const void *text, enum width width)
{
    if (text)
        event_write(thread, text, text_size(text, SIZE_MAX, width));
}

bool is_readable(const void *address, size_t size)
{
    if (!is_user_range(address, size))
        return false;
    uintptr_t own_page = round_down((uintptr_t)__builtin_frame_address(0), PAGE_BYTES);
    uintptr_t end = (uintptr_t)address + size;
    for (uintptr_t page = round_down((uintptr_t)address, PAGE_BYTES); page < end;
         page += PAGE_BYTES)
        if (page != own_page && !is_page_readable(page))
            return false;
    return true;
}
