#pragma once
#include <features.h>
#include <stddef.h>

typedef struct _IO_FILE { long private_[27]; } FILE;
typedef struct { long private_[2]; } fpos_t;
typedef long off_t, ssize_t;
typedef __builtin_va_list va_list;
extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr
#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int printf(const char *, ...);
int scanf(const char *, ...);
int fprintf(FILE *, const char *, ...);
int fscanf(FILE *, const char *, ...);
int vprintf(const char *, va_list);
int vscanf(const char *, va_list);
int vfprintf(FILE *, const char *, va_list);
int vfscanf(FILE *, const char *, va_list);
int fclose(FILE *);
int pclose(FILE *);
int fflush(FILE *);
int fgetc(FILE *);
int getc(FILE *);
int feof(FILE *);
int ferror(FILE *);
int fileno(FILE *);
int fputc(int, FILE *);
int putc(int, FILE *);
int ungetc(int, FILE *);
void rewind(FILE *);
void clearerr(FILE *);
void setlinebuf(FILE *);
void flockfile(FILE *);
void funlockfile(FILE *);
int puts(const char *);
int remove(const char *);
FILE *fopen(const char *, const char *);
FILE *fopen64(const char *, const char *);
FILE *popen(const char *, const char *);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int asprintf(char **, const char *, ...);
int dprintf(int, const char *, ...);
int sscanf(const char *, const char *, ...);
int vsprintf(char *, const char *, va_list);
int vsnprintf(char *, size_t, const char *, va_list);
int vasprintf(char **, const char *, va_list);
int vsscanf(const char *, const char *, va_list);
FILE *fdopen(int, const char *);
FILE *freopen(const char *, const char *, FILE *);
FILE *tmpfile(void);
char *tmpnam(char *);
int getchar(void);
int putchar(int);
char *gets(char *);
char *fgets(char *, int, FILE *);
int fputs(const char *, FILE *);
size_t fread(void *, size_t, size_t, FILE *);
size_t fwrite(const void *, size_t, size_t, FILE *);
int fseek(FILE *, long, int);
int fseeko(FILE *, off_t, int);
long ftell(FILE *);
off_t ftello(FILE *);
int fgetpos(FILE *, fpos_t *);
int fsetpos(FILE *, const fpos_t *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);
void perror(const char *);
int rename(const char *, const char *);
ssize_t getline(char **, size_t *, FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);
