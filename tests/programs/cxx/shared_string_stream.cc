// Two threads print to one std::ostringstream.
// expect: data-race
#include "case.h"
#include <sstream>
std::ostringstream text;
void *print(void *index)
{
    if (index)
        later();
    text << "thread " << (long)index; // HERE
    return nullptr;
}
int main()
{
    many(2, print);
}
