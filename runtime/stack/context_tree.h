/* Growing the tree of contexts: for the stack walker and the race engine. */
#ifndef PERMSAN_STACK_CONTEXT_TREE_H
#define PERMSAN_STACK_CONTEXT_TREE_H

#include "runtime/base/intern.h"
#include "runtime/stack/context.h"

/* A node's label: its type, 15 bits of detail, and an address or a number. */
enum node_type {
    NODE_FRAME, /* the innermost one of an access has that access's size and traits as detail */
    NODE_LOCK,  /* in a lock set; the detail says whether it is shared */
    NODE_NOTE,  /* something that holds for the access below; the detail says what */
    NODE_BLEND, /* the bytes in the detail were accessed at this number, the others at the parent */
};

enum note { NOTE_LOCKSET };

enum { LABEL_VALUE_BITS = 47, LABEL_DETAIL_BITS = 15 };

static inline uint64_t node_label(enum node_type type, unsigned detail, uint64_t value)
{
    return ((uint64_t)type << LABEL_DETAIL_BITS | detail) << LABEL_VALUE_BITS | value;
}

extern HIDDEN struct intern_map context_children;

context_id context_add_child(context_id parent, uint64_t label);

/* One hash lookup, with no lock. */
static inline context_id context_child(context_id parent, uint64_t label)
{
    context_id child = intern_find(&context_children, label, parent);
    return likely(child) ? child : context_add_child(parent, label);
}

/* One number for accesses to different bytes of a word. CONTEXT_NONE if there are too many. */
static inline context_id context_blend(context_id others, context_id these, uint8_t bytes)
{
    return others == these ? these : context_child(others, node_label(NODE_BLEND, bytes, these));
}

/* Undoes context_blend() for the lowest of the bytes. */
context_id context_unblend(context_id blend, uint8_t bytes);

unsigned context_detail(context_id context);

/* Finds a note on the innermost frame. */
bool context_note(context_id context, enum note note, uint64_t *value);

#endif
