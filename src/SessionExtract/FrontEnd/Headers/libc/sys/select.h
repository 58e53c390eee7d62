#pragma once
#include <sys/types.h>

typedef struct { long private_[16]; } fd_set;
#define FD_SETSIZE 1024
void FD_SET(int, fd_set *);
void FD_CLR(int, fd_set *);
void FD_ZERO(fd_set *);
int FD_ISSET(int, const fd_set *);
int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
