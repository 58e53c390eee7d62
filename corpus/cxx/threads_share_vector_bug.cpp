// Each thread has an element of its own, but both add to one total without a lock.
// verdict: error
#include <thread>
#include <vector>

int main()
{
    std::vector<int> parts(2, 1);
    int total = 0;
    std::vector<std::thread> workers;
    for (int i = 0; i < 2; i++)
        workers.emplace_back([&parts, &total, i] {
            parts[i] *= 2;
            total += parts[i]; // expect: data-race
        });
    for (std::thread &worker : workers)
        worker.join();
    return total != 4;
}
