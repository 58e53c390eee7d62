#include "check.h"

static void describe(char *text, const char *format, ...)
{
    va_list list;
    va_start(list, format);
    vsprintf(text, format, list);
    va_end(list);
}

static void run(int argc, char **argv)
{
    char text[64], word[8], letter, *end;
    sprintf(text, "%03d|%-3s|%x|%5.2f|%c%%|%+ld|%u", -7, "a", 255, 1.5, 'z', 4L, -1);
    same(text, "-07|a  |ff| 1.50|z%|+4|4294967295");
    check(snprintf(text, 4, "%s", "abcdef") == 6);
    same(text, "abc");
    describe(text, "%*d %.2s", 3, 5, "xyz");
    same(text, "  5 xy");

    long number = strtol(" -0x1fk", &end, 0);
    check(number == -31 && *end == 'k');
    check(atoi("12abc") == 12 && atoi("x") == 0 && strtoul("-1", NULL, 10) == ULONG_MAX && strtol("017", NULL, 0) == 15);
    check(atof("1.5e2x") == 150 && atof("-.5") == -0.5 && atof("1e") == 1);

    int count = 9;
    double real;
    check(sscanf("64k", "%ld%c", &number, &letter) == 2);
    check(number == 64 && letter == 'k');
    check(sscanf(" key = 2.5 skip x", " %7[^= ] = %lf %*s %d", word, &real, &count) == 2);
    same(word, "key");
    check(real == 2.5 && count == 9 && sscanf("", "%d", &count) == EOF);
}
