#include <mrapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, TABLE_SHMEM = 300, ENTRIES = 8 };

static void check(mrapi_status_t status)
{
    if (status != MRAPI_SUCCESS) {
        char text[64];
        fprintf(stderr, "%s\n", mrapi_display_status(status, text, sizeof text));
        exit(1);
    }
}

static void start(mrapi_node_t node)
{
    mrapi_info_t info;
    mrapi_status_t status;
    mrapi_initialize(DOMAIN_ID, node, 0, &info, &status);
    check(status);
}

static void *mixer(void *unused)
{
    mrapi_status_t status;
    int sum = 0;
    start(1);
    mrapi_shmem_hndl_t table = mrapi_shmem_get(TABLE_SHMEM, &status);
    check(status);
    const int *gains = mrapi_shmem_attach(table, &status);
    check(status);
    for (int i = 0; i < ENTRIES; i++)
        sum += gains[i];
    printf("sum %d\n", sum);
    mrapi_shmem_detach(table, &status);
    check(status);
    mrapi_shmem_delete(table, &status); // expect: failed-call
    check(status);
    mrapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    mrapi_status_t status;
    start(0);
    mrapi_shmem_hndl_t table = mrapi_shmem_create(TABLE_SHMEM, ENTRIES * sizeof(int), NULL, 0, NULL, 0, &status);
    check(status);
    int *gains = mrapi_shmem_attach(table, &status);
    check(status);
    for (int i = 0; i < ENTRIES; i++)
        gains[i] = i * i;
    pthread_create(&thread, NULL, mixer, NULL);
    pthread_join(thread, NULL);
    mrapi_shmem_detach(table, &status);
    check(status);
    mrapi_finalize(&status);
    return 0;
}
