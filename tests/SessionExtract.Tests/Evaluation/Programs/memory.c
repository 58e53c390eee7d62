#include "check.h"

struct node { int value; struct node *next; };
struct box { char tag; double weight; int sides[3]; unsigned low : 4, high : 4; };
union word { uint32_t whole; uint8_t bytes[4]; float real; };

static struct box grown(struct box box) { box.sides[1] += rank; return box; }
static void swap(int *a, int *b) { int kept = *a; *a = *b; *b = kept; }

static void run(int argc, char **argv)
{
    struct box box = {'b', 1.5, {1, 2}}, other = grown(box);
    check(box.sides[1] == 2 && other.sides[1] == 2 + rank && other.sides[2] == 0);
    box.low = 17;
    box.high = size;
    check(box.low == 1 && box.high == size % 16);

    union word word = {0x01020304};
    word.bytes[1] = rank;
    check(word.bytes[0] == 4 && word.whole == 0x01020004 + 256 * rank);
    word.real = 1;
    check(word.whole == 0x3f800000);

    int a = 1, b = 2, *chosen = rank ? &a : &b;
    *chosen = 9;
    swap(&a, &b);
    check(rank ? a == 2 && b == 9 : a == 9 && b == 1);

    struct node *list = NULL;
    for (int i = 0; i < 3; i++) {
        struct node *node = malloc(sizeof *node);
        *node = (struct node){i + rank, list};
        list = node;
    }
    check(list->next->next->value == rank && !list->next->next->next);

    int *squares = calloc(size + 1, sizeof(int));
    for (int i = 0; i < size; i++)
        squares[i] = i * i;
    squares = realloc(squares, (size + 5) * sizeof(int));
    check(squares[rank] == rank * rank && squares[size] == 0);

    int row[5] = {1, 2, 3, 4, 5};
    memmove(row + 1, row, 3 * sizeof(int));
    memset(row, 255, sizeof(int));
    check(row[0] == -1 && row[1] == 1 && row[3] == 3 && row[4] == 5);
    check(memcmp(row + 1, (int[]){1, 2}, 8) == 0 && memcmp("ab\x80", "abc", 3) > 0);
}
