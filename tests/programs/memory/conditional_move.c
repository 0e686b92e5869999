// The optimiser loads both members and then chooses. The source reads only the one that is safe.
// expect: clean
// needs: debug-info
#include "case.h"
struct node {
    int key;
    struct node *left, *right;
} root = {.key = 10};
NOINLINE struct node *descend(const struct node *node, int key)
{
    struct node *next;
    if (key < node->key)
        next = node->left;
    else
        next = node->right;
    return next;
}
void *search_left(void *key)
{
    later();
    keep(descend(&root, (int)(long)key));
    return NULL;
}
void *search_right(void *key)
{
    later();
    keep(descend(&root, (int)(long)key + 20));
    return NULL;
}
void *grow_left(void *node)
{
    root.left = node;
    return NULL;
}
void *grow_right(void *node)
{
    root.right = node;
    return NULL;
}
int main(void)
{
    both(grow_right, search_left, NULL);
    both(grow_left, search_right, NULL);
}
