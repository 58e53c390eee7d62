#include <mrapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, WORKERS = 2, TOTAL_MUTEX = 100, ITEMS = 6, BATCH = 3 };

static int total;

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

static void *worker(void *arg)
{
    int id = (int)(long)arg, pending = 0;
    mrapi_status_t status;
    mrapi_key_t key = 0;
    start(id);
    mrapi_mutex_hndl_t mutex = mrapi_mutex_get(TOTAL_MUTEX, &status);
    check(status);
    for (int item = 1; item <= ITEMS; item++) {
        pending += id * item;
        if (item % BATCH == 0) {
            mrapi_mutex_lock(mutex, &key, MRAPI_TIMEOUT_INFINITE, &status);
            check(status);
            total += pending;
            pending = 0;
        }
        mrapi_mutex_unlock(mutex, &key, &status); // expect: failed-call
        check(status);
    }
    mrapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[WORKERS];
    mrapi_status_t status;
    start(0);
    mrapi_mutex_create(TOTAL_MUTEX, NULL, &status);
    check(status);
    for (long id = 1; id <= WORKERS; id++)
        pthread_create(&threads[id - 1], NULL, worker, (void *)id);
    for (int i = 0; i < WORKERS; i++)
        pthread_join(threads[i], NULL);
    printf("total %d\n", total);
    mrapi_finalize(&status);
    return 0;
}
