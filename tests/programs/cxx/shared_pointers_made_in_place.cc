// Counts change many times before a block is handed over, and the last owner may be either thread.
// expect: clean
#include "case.h"
#include <memory>
#include <mutex>
#include <vector>
std::mutex lock;
std::vector<std::shared_ptr<long>> handed;
enum { BLOCKS = 2000 };
void *give(void *p)
{
    for (long i = 0; i < BLOCKS; i++) {
        auto block = std::make_shared<long>(0);
        for (int copies = 0; copies < 3; copies++) {
            auto copy = block;
            *copy += i;
            copy.reset();
        }
        {
            std::lock_guard<std::mutex> guard(lock);
            handed.push_back(block);
        }
        keep(*block);
    }
    return p;
}
void *take(void *p)
{
    long sum = 0;
    for (size_t taken = 0; taken < BLOCKS; sched_yield()) {
        std::vector<std::shared_ptr<long>> mine;
        {
            std::lock_guard<std::mutex> guard(lock);
            mine.swap(handed);
        }
        for (const auto &block : mine)
            sum += *block;
        taken += mine.size();
    }
    assert(sum == 3L * BLOCKS * (BLOCKS - 1) / 2);
    return p;
}
int main()
{
    both(give, take, nullptr);
}
