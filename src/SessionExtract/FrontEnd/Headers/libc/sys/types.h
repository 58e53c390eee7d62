#pragma once
#include <endian.h>
#include <features.h>
#include <stddef.h>

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t, pid_t, key_t, clockid_t;
typedef long int64_t, ssize_t, off_t, off64_t, loff_t, time_t, clock_t, suseconds_t, blksize_t, blkcnt_t;
typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t, mode_t, uid_t, gid_t, id_t, useconds_t, socklen_t;
typedef unsigned long u_long, ulong, u_int64_t, dev_t, ino_t, nlink_t, fsblkcnt_t, fsfilcnt_t, pthread_t;
typedef char *caddr_t;
struct timeval { time_t tv_sec; suseconds_t tv_usec; };
struct timespec { time_t tv_sec; long tv_nsec; };
