#pragma once
#define PATH_MAX 4096
#define NAME_MAX 255
#define HOST_NAME_MAX 64
#define LINE_MAX 2048
#define PIPE_BUF 4096
#define MB_LEN_MAX 16
#define SSIZE_MAX LONG_MAX
#define _POSIX_PATH_MAX 256
