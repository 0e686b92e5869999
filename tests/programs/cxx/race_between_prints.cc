// Printing to std::cout is no race, and neither it nor the first std::endl hides one.
// expect: data-race
// findings: 1
#include "case.h"
#include <iostream>
long count;
void *work(void *index)
{
    if (index)
        later();
    std::cout << '[' << "thread " << (long)index << ' ' << 1.5 << std::endl;
    count++; // HERE
    std::cout << ']' << std::endl;
    return nullptr;
}
int main()
{
    many(2, work);
}
