/* Included ahead of the programs that run on guarded.c, which must see what the C library does to their memory. */
#include <stdio.h>
#include <string.h>

#include "logged.h"

void *guarded_memcpy(void *to, const void *from, size_t bytes);
void *guarded_memset(void *to, int value, size_t bytes);
size_t guarded_fread(void *to, size_t each, size_t count, FILE *file);
void guarded_free(void *block);
int guarded_rand(void);
#define rand guarded_rand
#define memcpy guarded_memcpy
#define memset guarded_memset
#define fread guarded_fread
#define free guarded_free
