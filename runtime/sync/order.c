#include "runtime/sync/order.h"

#include <string.h>
#include <utlist.h>

#include "runtime/base/hash.h"
#include "runtime/base/spinlock.h"
#include "runtime/sync/graph.h"
#include "runtime/sync/held.h"

enum {
    CACHED_ORDERS = 256,
    /* To miss a cycle for want of one more, its other edges would have to exclude all these. */
    MAX_ALTERNATIVES = 6,
    /* Past the first, an edge is kept only if one of its locks has fewer than the second. */
    EDGES_ALWAYS_KEPT = 65536,
    EDGES_KEPT_PER_LOCK = 16,
    ENDS_BYTES = 2 * sizeof(struct node *),
};

static struct {
    struct spinlock lock;
    struct node *nodes;
    struct edge *edges;
} graph;

static struct node *node_of(uint64_t identity, uintptr_t address)
{
    struct node *node;
    HASH_FIND(hh, graph.nodes, &identity, sizeof identity, node);
    if (!node) {
        node = memory_allocate(sizeof *node);
        node->identity = identity;
        node->address = address;
        HASH_ADD(hh, graph.nodes, identity, sizeof identity, node);
    }
    return node;
}

struct edge *graph_edges(struct node *from, struct node *to)
{
    struct node *ends[] = {from, to};
    struct edge *edge;
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): it hashes pointers. */
    HASH_FIND(hh, graph.edges, ends, ENDS_BYTES, edge);
    return edge;
}

static size_t edge_bytes(const struct edge *edge)
{
    return offsetof(struct edge, held.locks) + edge->held.count * sizeof edge->held.locks[0];
}

/* Whether every cycle that `narrow` could close, `wide` closes too. */
static bool covers(const struct edge *wide, const struct edge *narrow)
{
    if (wide->wanted_shared > narrow->wanted_shared || wide->held_shared > narrow->held_shared)
        return false;
    for (uint32_t i = 0; i < wide->held.count; i++) {
        uint64_t lock = wide->held.locks[i];
        bool found = lock / 2 == wide->from->identity;
        for (uint32_t j = 0; j < narrow->held.count && !found; j++)
            found = narrow->held.locks[j] == lock || narrow->held.locks[j] + 1 == lock;
        if (!found)
            return false;
    }
    return true;
}

static bool is_worth_adding(const struct edge *edge, const struct edge *known)
{
    unsigned count = 0;
    for (; known; known = known->alternative, count++) {
        if (covers(known, edge))
            return false;
    }
    /* There are only four edges with no other lock held, and they are the most dangerous. */
    return count < MAX_ALTERNATIVES || edge->held.count == 1;
}

static bool has_room_for(const struct edge *edge)
{
    return HASH_COUNT(graph.edges) < EDGES_ALWAYS_KEPT ||
           edge->from->outgoing_count < EDGES_KEPT_PER_LOCK ||
           edge->to->incoming_count < EDGES_KEPT_PER_LOCK;
}

static void add_edge(const struct edge *model, struct edge *first, context_id stack)
{
    struct edge *edge = memcpy(memory_allocate(edge_bytes(model)), model, edge_bytes(model));
    edge->stack = stack;
    if (first) {
        edge->alternative = first->alternative;
        first->alternative = edge;
        return;
    }
    HASH_ADD(hh, graph.edges, from, ENDS_BYTES, edge);
    DL_APPEND2(edge->from->outgoing, edge, previous_outgoing, next_outgoing);
    DL_APPEND2(edge->to->incoming, edge, previous_incoming, next_incoming);
    edge->from->outgoing_count++;
    edge->to->incoming_count++;
}

static void remove_edges(struct edge *edge)
{
    HASH_DELETE(hh, graph.edges, edge);
    DL_DELETE2(edge->from->outgoing, edge, previous_outgoing, next_outgoing);
    DL_DELETE2(edge->to->incoming, edge, previous_incoming, next_incoming);
    edge->from->outgoing_count--;
    edge->to->incoming_count--;
    while (edge) {
        struct edge *alternative = edge->alternative;
        memory_free(edge, edge_bytes(edge));
        edge = alternative;
    }
}

static uint32_t window_size(const struct held_locks *held)
{
    return held->count < WINDOW_LOCKS ? held->count : WINDOW_LOCKS;
}

static struct holding *in_window(const struct held_locks *held, uint32_t index)
{
    return &held->items[index < WINDOW_LOCKS / 2 ? index : held->count - window_size(held) + index];
}

static uint64_t window_entry(uint64_t identity, bool shared)
{
    return 2 * identity + shared;
}

static NEVER_INLINE void add_edges(struct thread *thread, struct ordered_lock wanted)
{
    const struct held_locks *held = thread->locks;
    struct edge edge = {
        .wanted_shared = wanted.shared,
        .thread = thread->number,
        .held = {.count = window_size(held), .partial = held->count > WINDOW_LOCKS},
    };
    for (uint32_t i = 0; i < edge.held.count; i++)
        edge.held.locks[i] = window_entry(in_window(held, i)->identity, in_window(held, i)->shared);

    struct cycle cycle = {0};
    spinlock_lock(&graph.lock);
    edge.to = node_of(wanted.identity, wanted.address);
    for (uint32_t i = edge.held.count; i-- > 0;) {
        struct holding *holding = in_window(held, i);
        holding->ordered = true;
        edge.from = node_of(holding->identity, holding->address);
        edge.held_shared = holding->shared;
        struct edge *known = graph_edges(edge.from, edge.to);
        if (!is_worth_adding(&edge, known))
            continue;
        if (!cycle.length)
            cycle = cycle_find(&edge);
        if (known || has_room_for(&edge))
            add_edge(&edge, known, thread_stack(thread));
    }
    spinlock_unlock(&graph.lock);
    if (cycle.length) {
        cycle.steps[0].stack = thread_stack(thread);
        cycle_report(cycle);
    }
}

static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * GOLDEN_RATIO;
    return hash ^ hash >> 32;
}

void order_record(struct thread *thread, struct ordered_lock wanted)
{
    struct held_locks *held = thread->locks;
    uint64_t hash = mix(0, window_entry(wanted.identity, wanted.shared));
    for (uint32_t i = 0; i < window_size(held); i++)
        hash = mix(hash, window_entry(in_window(held, i)->identity, in_window(held, i)->shared));

    if (unlikely(!held->known_orders))
        held->known_orders = memory_allocate(CACHED_ORDERS * sizeof *held->known_orders);
    uint64_t *known = &held->known_orders[hash % CACHED_ORDERS];
    if (*known != hash) {
        *known = hash;
        add_edges(thread, wanted);
    }
}

void order_forget(uint64_t identity)
{
    spinlock_lock(&graph.lock);
    struct node *node;
    HASH_FIND(hh, graph.nodes, &identity, sizeof identity, node);
    if (node) {
        while (node->outgoing)
            remove_edges(node->outgoing);
        while (node->incoming)
            remove_edges(node->incoming);
        HASH_DELETE(hh, graph.nodes, node);
        memory_free(node, sizeof *node);
    }
    spinlock_unlock(&graph.lock);
}

/* It frees nothing, since a thread that vanished in the fork may have been changing the graph. */
void order_forget_all(void)
{
    graph.nodes = NULL;
    graph.edges = NULL;
}

void order_drop_cache(struct held_locks *held)
{
    if (held->known_orders)
        memory_free(held->known_orders, CACHED_ORDERS * sizeof *held->known_orders);
    held->known_orders = NULL;
}
