#include <mcapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, READER = 0, STORE = 1, READER_PORT = 1, STORE_PORT = 2, BLOCKS = 3, WORDS = 4 };

static void check(mcapi_status_t status)
{
    if (status != MCAPI_SUCCESS) {
        char text[64];
        fprintf(stderr, "%s\n", mcapi_display_status(status, text, sizeof text));
        exit(1);
    }
}

static void start(mcapi_node_t node)
{
    mcapi_info_t info;
    mcapi_status_t status;
    mcapi_initialize(DOMAIN_ID, node, NULL, NULL, &info, &status);
    check(status);
}

static void finish(mcapi_request_t *request, mcapi_status_t status)
{
    size_t size;
    if (status != MCAPI_PENDING)
        check(status);
    mcapi_wait(request, &size, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
}

static void *reader(void *unused)
{
    mcapi_status_t status, posted;
    mcapi_request_t request;
    int block[WORDS] = {0}, total = 0;
    start(READER);
    mcapi_endpoint_t self = mcapi_endpoint_create(READER_PORT, &status);
    check(status);
    mcapi_endpoint_t peer = mcapi_endpoint_get(DOMAIN_ID, STORE, STORE_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    for (int index = 0; index < BLOCKS; index++) {
        mcapi_msg_recv_i(self, block, sizeof block, &request, &posted);
        mcapi_msg_send(self, peer, &index, sizeof index, 0, &status);
        check(status);
        for (int i = 0; i < WORDS; i++)
            total += block[i]; // expect: buffer-race
        finish(&request, posted);
    }
    printf("total %d\n", total);
    mcapi_finalize(&status);
    return NULL;
}

static void *store(void *unused)
{
    mcapi_status_t status;
    start(STORE);
    mcapi_endpoint_t self = mcapi_endpoint_create(STORE_PORT, &status);
    check(status);
    mcapi_endpoint_t peer = mcapi_endpoint_get(DOMAIN_ID, READER, READER_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    for (int served = 0; served < BLOCKS; served++) {
        int index, block[WORDS];
        size_t size;
        mcapi_msg_recv(self, &index, sizeof index, &size, &status);
        check(status);
        for (int i = 0; i < WORDS; i++)
            block[i] = index * WORDS + i;
        mcapi_msg_send(self, peer, block, sizeof block, 0, &status);
        check(status);
    }
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, reader, NULL);
    pthread_create(&threads[1], NULL, store, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
