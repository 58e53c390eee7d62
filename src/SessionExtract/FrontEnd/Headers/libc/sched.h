#pragma once
#include <time.h>

typedef struct { unsigned long private_[16]; } cpu_set_t;
#define CPU_SETSIZE 1024
void CPU_SET(int, cpu_set_t *);
void CPU_CLR(int, cpu_set_t *);
int sched_yield(void);
int sched_getcpu(void);
void CPU_ZERO(cpu_set_t *);
int CPU_ISSET(int, const cpu_set_t *);
int CPU_COUNT(const cpu_set_t *);
int sched_getaffinity(pid_t, size_t, cpu_set_t *);
int sched_setaffinity(pid_t, size_t, const cpu_set_t *);
