// An atomic<shared_ptr> is loaded and then replaced. libstdc++ may unlock it in too weak an order.
// expect: clean
#include "case.h"
#include <memory>
std::atomic<std::shared_ptr<long>> current = std::make_shared<long>(1);
void *work(void *index)
{
    if (index) {
        later();
        current = std::make_shared<long>(2);
    } else {
        keep(*current.load());
    }
    return nullptr;
}
int main()
{
    many(2, work);
}
