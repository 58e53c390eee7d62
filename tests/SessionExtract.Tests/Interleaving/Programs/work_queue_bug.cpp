// A queue between two threads. Closing it wakes nobody.
#include <condition_variable>
#include <mutex>
#include <queue>
#include <thread>

class Channel {
    std::queue<int> items;
    std::mutex mutex;
    std::condition_variable changed;
    bool closed = false;

public:
    void push(int item) { std::scoped_lock held(mutex); items.push(item); changed.notify_one(); }
    void close() { std::scoped_lock held(mutex); closed = true; }
    bool pop(int &item)
    {
        std::unique_lock<std::mutex> held(mutex);
        changed.wait(held, [&] { return closed || !items.empty(); }); // expect: deadlock
        if (items.empty()) return false;
        item = items.front();
        items.pop();
        return true;
    }
};

int main()
{
    Channel channel;
    std::thread consumer([&] { for (int item; channel.pop(item);) {} });
    for (int i = 0; i < 3; i++) channel.push(i);
    channel.close();
    consumer.join();
}
