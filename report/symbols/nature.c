#include "report/symbols/nature.h"

#include "report/symbols/debug/naming.h"
#include "report/symbols/symbols.h"

bool nature_sounds_atomic(const char *name)
{
    bool moves = any(name, holds, WORDS("load", "store", "read", "write", "access", "get", "set"));
    return (moves && any(name, holds,
                         WORDS("atomic", "acquire", "release", "relaxed", "_once", "barrier"))) ||
           any(name, ends, WORDS("LOAD_SHARED", "STORE_SHARED")) ||
           any(name, begins,
               WORDS("rcu_dereference", "rcu_assign_pointer", "ck_pr_", "AO_load", "AO_store"));
}

/* A class or a function, without the namespace in which libc++ keeps its version. */
static bool belongs_to_atomics(const char *name)
{
    if (begins(name, "<"))
        name++;
    if (any(name, begins,
            WORDS("core::sync::atomic::", "boost::atomics::", "tbb::atomic<",
                  "tbb::internal::atomic_")))
        return true;
    if (!begins(name, "std::"))
        return false;
    name += strlen(begins(name, "std::__1::") ? "std::__1::" : "std::");
    return any(name, begins, WORDS("atomic", "__atomic", "__cxx_atomic"));
}

static bool is_atomic_type(struct bare_type type)
{
    Dwarf_Die *named = type.last_typedef.addr ? &type.last_typedef : &type.die;
    const char *alias = type.tag ? dwarf_diename(named) : NULL;
    /* DWARF 4 has no atomic qualifier, but keeps the names from <stdatomic.h>. */
    if (type.is_atomic || same(alias, "_Atomic_word") ||
        (begins(alias, "atomic_") && !type_has_members(&type)) || same(alias, "atomic_flag"))
        return true;
    return type_has_members(&type) && belongs_to_atomics(naming_qualified(&type.die));
}

bool nature_is_atomic(const struct place *place)
{
    FOR_EACH (step, place->steps)
        if (is_atomic_type(step->type))
            return true;
    return false;
}

static bool has_atomic_type(const struct site *site)
{
    FOR_EACH (sighting, site->sightings)
        if (nature_is_atomic(&sighting->place))
            return true;
    return false;
}

static bool in_atomic_library(const struct position *position)
{
    const char *file = position->file;
    if (holds(file, "/c++/"))
        return any(file, ends, WORDS("/atomic", "/atomic_base.h", "/atomicity.h")) ||
               holds(file, "/__atomic/");
    /* Rust has no volatile variables: these two are its READ_ONCE and WRITE_ONCE. */
    return belongs_to_atomics(position->function) ||
           any(position->function, begins,
               WORDS("core::ptr::read_volatile", "core::ptr::write_volatile"));
}

/* Its containers, strings and streams have no atomics. Their loads may still be of a locale's
 * caches, which other functions publish. */
static bool is_plain_store_of_libstdcxx(const struct site *site)
{
    const char *function = site->positions.items->function;
    return site->writes &&
           (any(function, begins,
                WORDS("std::__detail::_List_node_base::", "std::_Rb_tree_",
                      "std::__detail::_Prime_rehash_policy::", "std::__cxx11::basic_string",
                      "std::basic_streambuf<", "std::basic_filebuf<", "std::basic_ostream<",
                      "std::ostream::", "std::ostream& ", "std::basic_istream<",
                      "std::istream::", "std::istream& ", "std::ctype<char>::_M_")) ||
            holds(function, " std::num_put<"));
}

static struct nature nature_in_rust(const struct site *site)
{
    /* LLVM folds an atomic load into the instruction that uses it, which keeps its own line. */
    bool has_own_line = site->positions.items->line && (site->is_move || site->writes);
    bool is_member = site->place.is_exact && !site->place.in_union && site_name(site);
    return has_own_line || is_member ? (struct nature){NATURE_PLAIN, "Rust outside its atomics"}
                                     : (struct nature){NATURE_UNKNOWN, "an inexact position"};
}

struct nature nature_of_site(const struct site *site)
{
    const struct unit *unit = site->positions.unit;
    const struct position *here = site->positions.items;
    if (site->is_locked)
        return (struct nature){NATURE_ATOMIC, "a locked instruction"};
    if (has_atomic_type(site))
        return (struct nature){NATURE_ATOMIC, "an atomic type"};
    if (in_atomic_library(here))
        return (struct nature){NATURE_ATOMIC, "code of an atomics library"};
    if (begins(site->place.variable, "guard variable for ") ||
        begins(here->function, "__cxa_guard_"))
        return (struct nature){NATURE_ATOMIC, "the guard of a local static"};
    if (is_plain_store_of_libstdcxx(site))
        return (struct nature){NATURE_PLAIN, "a part of libstdc++ that has no atomics"};
    /* Taken for an atomic, its field width would order all threads that print. */
    if (site->touches_module && symbols_is_standard_stream(site->place.variable))
        return (struct nature){NATURE_PLAIN, "a standard stream"};
    /* Such a module may still cache something in a global, with relaxed atomics. */
    if (!unit && !site->touches_module && nature_is_sequential(site->image))
        return (struct nature){NATURE_SEQUENTIAL, "a module that shows no sign of threads"};
    if (!unit || (!site->reads && !site->writes))
        return (struct nature){NATURE_UNKNOWN, "no debug information"};

    if (unit->language == LANGUAGE_RUST)
        return nature_in_rust(site);
    /* A split unit whose .dwo file is lost has lines, but no language. */
    if (unit->language != LANGUAGE_C && unit->language != LANGUAGE_CXX &&
        !any(here->file, ends, WORDS(".c", ".h", ".cc", ".cpp", ".cxx", ".hpp")))
        return (struct nature){NATURE_UNKNOWN, "no rule for the language"};

    struct nature nature = nature_from_text(site);
    if (nature.nature == NATURE_UNKNOWN && unit->by_gcc && site->reads && site->writes)
        return (struct nature){NATURE_PLAIN, "an update that gcc makes of no atomic"};
    if (nature.nature == NATURE_PLAIN && site->only_feeds_choice && !nature_load_is_asked_for(site))
        return (struct nature){NATURE_SPECULATIVE, "a load for a conditional move"};
    return nature;
}
