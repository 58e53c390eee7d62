#include "check.h"

static int falling(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }

static void run(int argc, char **argv)
{
    check((int)sqrt(size * size) == size && (int)pow(2, rank) == 1 << rank);
    check(ceil(log2(5)) == 3 && floor(-0.5) == -1 && round(2.5) == 3 && lrint(2.5) == 2 && fmod(7, 4) == 3);
    check(abs(rank - size) == size - rank && div(size, 2).rem == size % 2 && isnan(sqrt(-1)));
    check(__builtin_popcount(255) == 8 && __builtin_clz(1) == 31 && __builtin_ctzl(1L << 40) == 40);

    int items[] = {2, rank, 3};
    qsort(items, 3, sizeof(int), falling);
    check(items[0] == (rank > 3 ? rank : 3) && items[2] == (rank < 2 ? rank : 2));
}
