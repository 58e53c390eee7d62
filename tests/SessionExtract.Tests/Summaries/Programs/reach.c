/* Ways in which a variable changes, although no statement names it. */
#define _GNU_SOURCE
#include <ftw.h>
#include <mpi.h>
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

static int rank, files;

static int visit(const char *path, const struct stat *about, int kind) { return files++ < 0; }

static void called_back(void)
{
    ftw("scratch", visit, 8);
    if (files)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void behind_const(void)
{
    int n = 0;
    struct iovec piece = {&n, sizeof n};
    readv(0, &piece, 1);
    if (n)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void kept(pthread_key_t key)
{
    int n = 1;
    pthread_setspecific(key, &n);
    *(int *)pthread_getspecific(key) = rank;
    if (n)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void attribute(int key)
{
    int n, found, *value;
    MPI_Comm_set_attr(MPI_COMM_WORLD, key, &n);
    MPI_Comm_get_attr(MPI_COMM_WORLD, key, &value, &found);
    n = 1;
    *value = rank;
    if (n)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static int nearer(const void *a, const void *b) { return abs(*(int *)a - rank) - abs(*(int *)b - rank); }

static int smaller(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static void sorted(void)
{
    int own[] = {0, 1}, common[] = {1, 0}, x;
    qsort(own, 2, sizeof(int), nearer);
    qsort(common, 2, sizeof(int), smaller);
    MPI_Bcast(&x, 1, MPI_INT, own[0], MPI_COMM_WORLD);    // CommonArguments Open
    MPI_Bcast(&x, 1, MPI_INT, common[0], MPI_COMM_WORLD); // CommonArguments Proved
}

struct job { int id, steps; int *rounds; struct link { struct link *next; } link; };

static void container(void)
{
    int rounds = 1;
    struct job job = {0, 1, &rounds};
    struct job *whole = (struct job *)((char *)&job.link - offsetof(struct job, link));
    whole->steps = *whole->rounds = rank;
    if (job.steps)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
    if (rounds)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Suspected
}

static void wide(void)
{
    struct { int low, high; } pair = {0, 0};
    *(long *)&pair = (long)rank << 32;
    if (pair.high)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void numbered(void)
{
    int n = 0;
    struct { uintptr_t user; } context = {(uintptr_t)&n};
    *(int *)context.user = rank;
    if (n)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Suspected
}

static void described(void)
{
    double a = 0;
    int n = 0, lengths[] = {1, 1};
    MPI_Aint places[2];
    MPI_Datatype kinds[] = {MPI_DOUBLE, MPI_INT}, both;
    MPI_Get_address(&a, &places[0]);
    MPI_Get_address(&n, &places[1]);
    MPI_Type_create_struct(2, lengths, places, kinds, &both);
    MPI_Type_commit(&both);
    if (rank == 0)
        scanf("%lf %d", &a, &n);
    MPI_Bcast(MPI_BOTTOM, 1, both, 0, MPI_COMM_WORLD);
    if (n)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void launched(void)
{
    if (getenv("VERBOSE"))
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
    if (atoi(getenv("PMI_RANK")))
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void grown(void)
{
    MPI_File file;
    MPI_Offset size;
    if (MPI_File_open(MPI_COMM_WORLD, "data", MPI_MODE_RDWR, MPI_INFO_NULL, &file))
        return;
    MPI_File_get_size(file, &size);
    if (size)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
    MPI_File_write_at(file, 4 * rank, &rank, 1, MPI_INT, MPI_STATUS_IGNORE);
    MPI_File_get_size(file, &size);
    if (size > 4)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

static void parsed(int argc, char **argv)
{
    char line[16], *rest = line;
    sprintf(line, "a %d", rank);
    strsep(&rest, " ");
    if (atoi(strsep(&rest, " ")))
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
    if (fgetc(popen("hostname", "r")) == 'a')
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
    getopt(argc, argv, "n:");
    if (atoi(optarg))
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
    if (rank == 0)
        getopt(argc, argv, "n:");
    if (optind < argc)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Open
}

int main(int argc, char **argv)
{
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    called_back(), behind_const(), kept(0), attribute(0), sorted(), container();
    wide(), numbered(), described(), launched(), grown(), parsed(argc, argv);
}
