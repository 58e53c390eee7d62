#pragma once
#include <alloca.h>
#include <sys/types.h>

typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
void *malloc(size_t);
void *valloc(size_t);
void *calloc(size_t, size_t);
void *aligned_alloc(size_t, size_t);
int atoi(const char *);
int system(const char *);
int unsetenv(const char *);
long random(void);
long lrand48(void);
long mrand48(void);
void srand(unsigned);
void srandom(unsigned);
int putenv(char *);
int mkstemp(char *);
void *realloc(void *, size_t);
int posix_memalign(void **, size_t, size_t);
void free(void *);
void abort(void) __attribute__((__noreturn__));
void exit(int) __attribute__((__noreturn__));
void _Exit(int) __attribute__((__noreturn__));
void quick_exit(int) __attribute__((__noreturn__));
int atexit(void (*)(void));
long atol(const char *);
long long atoll(const char *);
double atof(const char *);
long strtol(const char *, char **, int);
long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
float strtof(const char *, char **);
double strtod(const char *, char **);
long double strtold(const char *, char **);
int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
int rand(void);
int rand_r(unsigned *);
double drand48(void);
double erand48(unsigned short[3]);
long nrand48(unsigned short[3]);
void srand48(long);
char *getenv(const char *);
int setenv(const char *, const char *, int);
char *mkdtemp(char *);
char *realpath(const char *, char *);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
