#include "check.h"

struct job { char name[16]; char mode; int count; };

static void run(int argc, char **argv)
{
    struct job job = {.mode = 'm', .count = 3};
    strcpy(job.name, rank ? "worker" : "boss");
    strcat(job.name, "!");
    check(strlen(job.name) == (rank ? 7 : 5) && job.mode == 'm' && job.count == 3);
    check((strcmp(job.name, "boss!") == 0) == (rank == 0));
    check(strcmp("a", "b") < 0 && strcmp("b", "") > 0 && strncmp("abc", "abd", 2) == 0 && strcasecmp("MpI", "mPi") == 0);

    char line[32] = ",a=1,,bc";
    check(strchr(line, '=') == line + 2 && !strchr(line, 'z') && strrchr(line, ',') == line + 5 && strstr(line, "bc") == line + 6);
    check(strspn(line, "a,") == 2 && strcspn(line, "1") == 3);
    char *copy = strdup(line), *first = strtok(line, ","), *second = strtok(NULL, ",");
    same(first, "a=1");
    same(second, "bc");
    check(!strtok(NULL, ","));
    first = strsep(&copy, ",");
    same(first, "");
    same(copy, "a=1,,bc");
    strncpy(line, "xy", 4);
    strncat(line, "zzz", 1);
    same(line, "xyz");
    check(isdigit('7') && !isalpha('_') && isspace('\n') && toupper('q') == 'Q');
}
