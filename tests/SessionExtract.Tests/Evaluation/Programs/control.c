#include "check.h"

static int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static int twice(int n) { return 2 * n; }
static int next(void) { static int calls = 10; return calls++; }

static int total(int count, ...)
{
    va_list list;
    va_start(list, count);
    int sum = va_arg(list, double);
    while (count--)
        sum += *va_arg(list, int *);
    va_end(list);
    return sum;
}

static void run(int argc, char **argv)
{
    int (*const functions[])(int) = {factorial, twice};
    check(functions[rank % 2](4) == (rank % 2 ? 8 : 24));
    check(total(2, 2.5, &rank, &size) == 2 + rank + size);
    if (rank)
        next();
    check(next() == 10 + (rank > 0));

    int fallen = 0;
    switch (rank) {
    case 0: fallen += 1;
    case 1: fallen += 2; break;
    default: goto done;
    }
    fallen += 4;
done:
    check(fallen == (rank == 0 ? 7 : rank == 1 ? 6 : 0));

    int i, steps = 0, width;
    for (i = size; i > rank; i--)
        steps += 3;
    check(i == rank && steps == 3 * (size - rank));
    for (i = 1, steps = 0; i < size; i *= 2)
        check(i == 1 << steps++);
    check(i >= size && i < 2 * size);
    for (width = sqrt(size + 1); size % width; width--) {}
    check(width * (size / width) == size);
    i = 0;
    do {
        if (i == rank)
            break;
        check(i < rank);
    } while (++i < size);
    check(i == rank);
}
