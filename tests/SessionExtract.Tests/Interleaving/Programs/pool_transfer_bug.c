#include <mrapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, WORKERS = 2, POOLS = 2, BASE_MUTEX = 100 };

static int credits[POOLS] = {50, 50};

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

static void transfer(int from, int to, int amount)
{
    mrapi_status_t status;
    mrapi_key_t outer_key, inner_key;
    int first = from, second = to;
    mrapi_mutex_hndl_t outer = mrapi_mutex_get(BASE_MUTEX + first, &status);
    check(status);
    mrapi_mutex_hndl_t inner = mrapi_mutex_get(BASE_MUTEX + second, &status);
    check(status);
    mrapi_mutex_lock(outer, &outer_key, MRAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mrapi_mutex_lock(inner, &inner_key, MRAPI_TIMEOUT_INFINITE, &status); // expect: deadlock
    check(status);
    credits[from] -= amount;
    credits[to] += amount;
    mrapi_mutex_unlock(inner, &inner_key, &status);
    check(status);
    mrapi_mutex_unlock(outer, &outer_key, &status);
    check(status);
}

static void *worker(void *arg)
{
    int id = (int)(long)arg;
    mrapi_status_t status;
    start(id);
    transfer(id - 1, id % POOLS, 5 * id);
    mrapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[WORKERS];
    mrapi_status_t status;
    start(0);
    for (int i = 0; i < POOLS; i++) {
        mrapi_mutex_create(BASE_MUTEX + i, NULL, &status);
        check(status);
    }
    for (long id = 1; id <= WORKERS; id++)
        pthread_create(&threads[id - 1], NULL, worker, (void *)id);
    for (int i = 0; i < WORKERS; i++)
        pthread_join(threads[i], NULL);
    printf("%d %d\n", credits[0], credits[1]);
    mrapi_finalize(&status);
    return 0;
}
