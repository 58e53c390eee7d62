#include "check.h"

static void run(int argc, char **argv)
{
    int minus = -7 - rank + rank;
    unsigned char byte = 250 + rank;
    signed char small = 127;
    unsigned below = rank - size;
    uint64_t top = UINT64_MAX - rank;
    byte += 10;
    small++;
    check(byte == rank + 4);
    check(small == -128);
    check(minus / 2 == -3 && minus % 2 == -1 && minus >> 1 == -4);
    check((rank - size) / size == (rank ? 0 : -1));
    check(below > INT_MAX && (int)below < 0);
    check(!(rank - size < 1u));
    check(top > 5 && top / 2 > (uint64_t)INT_MAX && top >> 63 == 1);
    check((long)below == 4294967296L + rank - size);
    check((short)(65536 + rank) == rank);
    check((_Bool)(256 * size) == 1);
    check((int)(size / 2.0) == size / 2 && (int)-2.9 == -2);
    check((float)16777217 == 16777216.0);
    check((rank ^ 1) == (rank % 2 ? rank - 1 : rank + 1));
    check((1u << 31 << 1) == 0);
}
