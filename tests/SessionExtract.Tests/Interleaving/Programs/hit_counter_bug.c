#include <mrapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, WORKERS = 2, COUNTER_MUTEX = 100, COUNTER_SHMEM = 300, ITEMS = 5, BATCH = 2 };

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

static void add_hits(mrapi_shmem_hndl_t counter, int hits)
{
    mrapi_status_t status;
    int *total = mrapi_shmem_attach(counter, &status);
    check(status);
    *total += hits; // expect: data-race
    mrapi_shmem_detach(counter, &status);
    check(status);
}

static void add_batch(mrapi_mutex_hndl_t mutex, mrapi_shmem_hndl_t counter, int hits)
{
    mrapi_status_t status;
    mrapi_key_t key;
    mrapi_mutex_lock(mutex, &key, MRAPI_TIMEOUT_INFINITE, &status);
    check(status);
    add_hits(counter, hits);
    mrapi_mutex_unlock(mutex, &key, &status);
    check(status);
}

static void *worker(void *arg)
{
    int id = (int)(long)arg, hits = 0;
    mrapi_status_t status;
    start(id);
    mrapi_mutex_hndl_t mutex = mrapi_mutex_get(COUNTER_MUTEX, &status);
    check(status);
    mrapi_shmem_hndl_t counter = mrapi_shmem_get(COUNTER_SHMEM, &status);
    check(status);
    for (int item = 1; item <= ITEMS; item++) {
        hits += id;
        if (item % BATCH == 0) {
            add_batch(mutex, counter, hits);
            hits = 0;
        }
    }
    add_hits(counter, hits);
    mrapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[WORKERS];
    mrapi_status_t status;
    start(0);
    mrapi_mutex_create(COUNTER_MUTEX, NULL, &status);
    check(status);
    mrapi_shmem_hndl_t counter = mrapi_shmem_create(COUNTER_SHMEM, sizeof(int), NULL, 0, NULL, 0, &status);
    check(status);
    int *total = mrapi_shmem_attach(counter, &status);
    check(status);
    *total = 0;
    mrapi_shmem_detach(counter, &status);
    check(status);
    for (long id = 1; id <= WORKERS; id++)
        pthread_create(&threads[id - 1], NULL, worker, (void *)id);
    for (int i = 0; i < WORKERS; i++)
        pthread_join(threads[i], NULL);
    total = mrapi_shmem_attach(counter, &status);
    check(status);
    printf("%d hits\n", *total);
    mrapi_shmem_detach(counter, &status);
    check(status);
    mrapi_shmem_delete(counter, &status);
    check(status);
    mrapi_finalize(&status);
    return 0;
}
