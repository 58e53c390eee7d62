// Transfers in both directions take their two locks together. Futures, atomics and shared pointers order the rest.
#include <atomic>
#include <cassert>
#include <future>
#include <memory>
#include <mutex>

struct Account { int balance = 10; std::mutex mutex; };
std::atomic<int> transfers{0};

int transfer(std::shared_ptr<Account> from, std::shared_ptr<Account> to, int sum)
{
    std::scoped_lock held(from->mutex, to->mutex);
    from->balance -= sum;
    to->balance += sum;
    return ++transfers;
}

int main()
{
    auto a = std::make_shared<Account>(), b = std::make_shared<Account>();
    std::future<int> other = std::async(std::launch::async, transfer, a, b, 1);
    int own = transfer(b, a, 3);
    assert(own + other.get() == 3 && a->balance == 12);
}
