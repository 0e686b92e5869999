// One thread changes the base of std::cout while another prints a number.
// expect: data-race
// needs: debug-info
#include "case.h"
#include <iostream>
void *work(void *index)
{
    if (index) {
        later();
        std::cout.setf(std::ios::hex, std::ios::basefield); // HERE
    } else {
        std::cout << 42;
    }
    return nullptr;
}
int main()
{
    many(2, work);
}
