#pragma once
#include <bits/getopt.h>
#include <sys/types.h>

typedef long intptr_t;
extern char **environ;
#define _POSIX_VERSION 200809L
#define _POSIX_TIMERS 200809L
#define _POSIX_MONOTONIC_CLOCK 0
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define _SC_CLK_TCK 2
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE 30
#define _SC_NPROCESSORS_CONF 83
#define _SC_NPROCESSORS_ONLN 84
#define _SC_PHYS_PAGES 85
#define _SC_AVPHYS_PAGES 86
int close(int);
int dup(int);
int fsync(int);
int fdatasync(int);
int isatty(int);
int unlink(const char *);
int rmdir(const char *);
int chdir(const char *);
int link(const char *, const char *);
int symlink(const char *, const char *);
int getpagesize(void);
int pause(void);
pid_t getpid(void);
pid_t getppid(void);
pid_t fork(void);
uid_t getuid(void);
uid_t geteuid(void);
uid_t getgid(void);
uid_t getegid(void);
unsigned sleep(unsigned);
unsigned alarm(unsigned);
off_t lseek(int, off_t, int);
off_t lseek64(int, off_t, int);
int execv(const char *, char *const[]);
int execvp(const char *, char *const[]);
int usleep(useconds_t);
int gethostname(char *, size_t);
long gethostid(void);
long sysconf(int);
ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
ssize_t readlink(const char *, char *, size_t);
int access(const char *, int);
int dup2(int, int);
int pipe(int[2]);
int truncate(const char *, off_t);
int ftruncate(int, off_t);
char *getcwd(char *, size_t);
void sync(void);
void _exit(int) __attribute__((__noreturn__));
