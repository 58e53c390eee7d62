#include "check.h"

static void run(int argc, char **argv)
{
    char *words[] = {"p", "-vn5", "in", "--ste", "7", "--quiet", "-z", "--name=x", "-n", "6", "--", "-v", NULL};
    int quiet = 0, which = -1, option;
    const struct option options[] = {{"steps", 1, NULL, 's'}, {"quiet", 0, &quiet, 4}, {"name", 2, NULL, 'a'}, {0}};
    char seen[64] = "";
    while ((option = getopt_long(12, words, ":vn:", options, &which)) != -1)
        sprintf(seen + strlen(seen), "%c%s ", option ? option : '0', optarg ? optarg : "");
    same(seen, "v n5 s7 0 ? ax n6 ");
    check(quiet == 4 && which == 2 && optind == 10);
    same(words[optind], "in");
    same(words[optind + 1], "-v");
}
