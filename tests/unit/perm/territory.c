/* Holds the map of resources to an array with an owner for each byte. */
#include "runtime/perm/territory.h"

#include "runtime/perm/ledger.h"
#include "tests/unit/outside.h"

enum { BYTES = 300, OWNERS = 4, STEPS = 20000 };

static struct resource resources[OWNERS];
static struct resource *owners[BYTES];

static void add(uintptr_t low, uintptr_t high, struct resource *resource)
{
    bool vacant = true;
    for (uintptr_t at = low; at < high; at++)
        vacant &= !owners[at];
    assert_int_equal(territory_add((struct piece){low, high, resource}), vacant);
    for (uintptr_t at = low; vacant && at < high; at++)
        owners[at] = resource;
}

static void clear(uintptr_t low, uintptr_t high, const struct resource *only)
{
    for (struct piece piece; territory_remove_first(low, high, only, &piece);) {
        assert_true(low <= piece.low && piece.low < piece.high && piece.high <= high);
        assert_true(!only || piece.resource == only);
        piece.resource->references--;
        for (uintptr_t at = piece.low; at < piece.high; at++) {
            assert_ptr_equal(owners[at], piece.resource);
            owners[at] = NULL;
        }
    }
    for (uintptr_t at = low; at < high; at++)
        assert_true(only ? owners[at] != only : !owners[at]);
}

static void follows_the_model(void **state)
{
    (void)state;
    random_seed(1);
    for (int step = 0; step < STEPS; step++) {
        uintptr_t low = random_below(BYTES - 20), high = low + 1 + random_below(20);
        struct resource *resource = &resources[random_below(OWNERS)];
        if (random_below(4))
            add(low, high, resource);
        else
            clear(low, high, random_below(2) ? resource : NULL);

        struct piece piece = territory_at(low);
        assert_true(piece.low <= low && low < piece.high);
        for (uintptr_t at = piece.low; at < piece.high && at < BYTES; at++)
            assert_ptr_equal(owners[at], piece.resource);
        if (piece.resource)
            piece.resource->references--;
    }
    clear(0, BYTES, NULL);
    for (int i = 0; i < OWNERS; i++)
        assert_int_equal(resources[i].references, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(follows_the_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
