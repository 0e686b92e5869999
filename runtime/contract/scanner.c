#include "runtime/contract/scanner.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "runtime/base/memory.h"
#include "runtime/base/spelling.h"

enum { LONGEST_QUOTATION = 40 };

struct allotment {
    struct allotment *earlier;
    size_t size;
    _Alignas(16) char bytes[];
};

void diagnose(struct diagnostic *diagnostic, text_place place, const char *format, ...)
{
    if (diagnostic->place)
        return;
    diagnostic->place = place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(diagnostic->message, sizeof diagnostic->message, format, arguments);
    va_end(arguments);
}

void *scan_allot(struct scanner *scanner, size_t size)
{
    struct allotment *allotment = memory_allocate(sizeof *allotment + size);
    allotment->earlier = scanner->file->allotments;
    allotment->size = sizeof *allotment + size;
    scanner->file->allotments = allotment;
    return allotment->bytes;
}

void contract_file_release(struct contract_file *file)
{
    while (file->allotments) {
        struct allotment *allotment = file->allotments;
        file->allotments = allotment->earlier;
        memory_free(allotment, allotment->size);
    }
    file->contracts = NULL;
}

void scan_give_up(struct scanner *scanner)
{
    scanner->at = scanner->last_end = "";
}

void scan_skip(struct scanner *scanner, size_t length)
{
    text_place at = scanner->last_end = scanner->at + length;
    for (;;) {
        at += strspn(at, " \t\n\f\v");
        if (*at == '#' || (at[0] == '/' && at[1] == '/')) {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            text_place end = at + 2;
            while (*end && !(end[0] == '*' && end[1] == '/'))
                end++;
            if (!*end) {
                SCAN_FAIL(scanner, at, "this comment never ends; close it with '*/'");
                return;
            }
            at = end + 2;
        } else {
            break;
        }
    }
    scanner->at = at;
}

struct scanner scanner_start(struct contract_file *file, struct diagnostic *mistake)
{
    struct scanner scanner = {file->text, file->text, file, mistake};
    scan_skip(&scanner, 0);
    return scanner;
}

bool scan_at_new_line(const struct scanner *scanner)
{
    return !*scanner->at || memchr(scanner->last_end, '\n', scanner->at - scanner->last_end);
}

static char lower_case(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static bool is_word_letter(char letter)
{
    return (lower_case(letter) >= 'a' && lower_case(letter) <= 'z') ||
           (letter >= '0' && letter <= '9') || letter == '_' || letter & 0x80;
}

size_t scan_word_length(const struct scanner *scanner)
{
    size_t length = 0;
    while (is_word_letter(scanner->at[length]))
        length++;
    return length;
}

static int quotation_length(const struct scanner *scanner)
{
    size_t length = scan_word_length(scanner);
    return length > LONGEST_QUOTATION ? LONGEST_QUOTATION : length ? (int)length : 1;
}

void scan_fail_expecting(struct scanner *scanner, const char *wanted)
{
    if (scan_at_new_line(scanner))
        SCAN_FAIL(scanner, scanner->last_end, "%s is missing here", wanted);
    else
        SCAN_FAIL(scanner, scanner->at, "expected %s, not '%.*s'", wanted,
                  quotation_length(scanner), scanner->at);
}

bool scan_symbol(struct scanner *scanner, const char *symbol)
{
    size_t length = 0;
    for (; symbol[length]; length++)
        if (scanner->at[length] != symbol[length])
            return false;
    scan_skip(scanner, length);
    return true;
}

static bool is_next(const struct scanner *scanner, const char *keyword)
{
    size_t length = 0;
    for (; keyword[length]; length++)
        if (lower_case(scanner->at[length]) != keyword[length])
            return false;
    return !is_word_letter(scanner->at[length]);
}

bool scan_keyword(struct scanner *scanner, const char *keyword)
{
    bool found = is_next(scanner, keyword);
    if (found)
        scan_skip(scanner, strlen(keyword));
    return found;
}

bool scan_is_one_of(const struct scanner *scanner, const char *const *keywords, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_next(scanner, keywords[i]))
            return true;
    return false;
}

size_t scan_one_of(struct scanner *scanner, const char *noun, const char *const *keywords,
                   size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (scan_keyword(scanner, keywords[i]))
            return i;
    char word[LONGEST_QUOTATION + 1], choices[256] = "";
    snprintf(word, sizeof word, "%.*s", quotation_length(scanner), scanner->at);
    for (size_t i = 0, used = 0; i < count; i++, used = strlen(choices))
        snprintf(choices + used, sizeof choices - used, "%s'%s'",
                 !i              ? ""
                 : i + 1 < count ? ", "
                                 : " or ",
                 keywords[i]);
    if (*word & 0x80)
        SCAN_FAIL(scanner, scanner->at, "'%s' is not %s; words and operators are plain ASCII", word,
                  noun);
    else if (scan_word_length(scanner))
        SCAN_FAIL(scanner, scanner->at, "'%s' is not %s; did you mean '%s'?", word, noun,
                  spelling_nearest(word, keywords, count));
    else if (*scanner->at)
        SCAN_FAIL(scanner, scanner->at, "expected %s, not '%s'", choices, word);
    else
        scan_fail_expecting(scanner, choices);
    return count;
}

/* Inside brackets a name may hold spaces and commas, as "Map<int, long>::lock" does. */
static size_t bare_name_length(text_place name)
{
    size_t length = 0, depth = 0;
    for (char letter; (letter = name[length]) && length <= LONGEST_NAME; length++) {
        if (strchr("\n{}#;=\"", letter) || (!depth && strchr(" \t\f\v,", letter)) ||
            (letter == '/' && (name[length + 1] == '/' || name[length + 1] == '*')))
            break;
        if (strchr("<([", letter))
            depth++;
        else if (strchr(">)]", letter) && depth)
            depth--;
    }
    return length;
}

struct name *scan_name(struct scanner *scanner, const char *wanted, bool may_wrap)
{
    struct name *name = scan_allot(scanner, sizeof *name);
    *name = (struct name){.text = "", .place = scanner->at};
    bool quoted = *scanner->at == '"';
    text_place start = scanner->at + quoted;
    size_t length = quoted ? strcspn(start, "\"\n") : bare_name_length(start);
    if (!length || (!may_wrap && scan_at_new_line(scanner))) {
        scan_fail_expecting(scanner, wanted);
    } else if (length > LONGEST_NAME) {
        SCAN_FAIL(scanner, name->place, "a name may have %d bytes at most", LONGEST_NAME);
    } else if (quoted && start[length] != '"') {
        SCAN_FAIL(scanner, name->place, "this name never ends; close it with '\"'");
    } else {
        name->text = memcpy(scan_allot(scanner, length + 1), start, length);
        scan_skip(scanner, length + 2 * (size_t)quoted);
    }
    return name;
}

void scan_names(struct scanner *scanner, const char *wanted, struct name **list)
{
    size_t count = 0;
    for (; *list; count++)
        list = &(*list)->next;
    for (bool may_wrap = false; !may_wrap || scan_symbol(scanner, ","); may_wrap = true) {
        if (++count > LONGEST_LIST)
            SCAN_FAIL(scanner, scanner->at, "a list may have %d names at most", LONGEST_LIST);
        *list = scan_name(scanner, wanted, may_wrap);
        list = &(*list)->next;
    }
}
