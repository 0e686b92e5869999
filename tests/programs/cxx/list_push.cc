// Two threads push onto one std::list, whose links are changed inside the stripped libstdc++.
// expect: data-race
#include "case.h"
#include <list>
std::list<long> items;
void *push(void *index)
{
    if (index)
        later();
    items.push_back((long)index); // HERE
    return nullptr;
}
int main()
{
    many(2, push);
}
