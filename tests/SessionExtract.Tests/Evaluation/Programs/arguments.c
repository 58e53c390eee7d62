#include "check.h"

/* Run with "4 go". */
static void leave(void) { check(rank >= 0); }

static void run(int argc, char **argv)
{
    char copy[32];
    int steps;
    atexit(leave);
    check(argc == 3 && argv[3] == NULL);
    check(atoi(argv[1]) == 4 && strtol(argv[1], NULL, 10) == 4);
    strcpy(copy, argv[1]);
    sscanf(copy, "%d", &steps);
    check(steps == 4);
    same(argv[2], "go");
    check(strcmp(argv[2], "gone") < 0 && argv[2][1] == 'o');
}
