#include <mcapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, NODES = 2, BASE_PORT = 10, STEPS = 3 };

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

static void *node(void *arg)
{
    int id = *(int *)arg, other = 1 - id;
    int edge = id + 1, ghost = 0;
    mcapi_status_t status;
    size_t size;
    start(id);
    mcapi_endpoint_t self = mcapi_endpoint_create(BASE_PORT + id, &status);
    check(status);
    mcapi_endpoint_t peer = mcapi_endpoint_get(DOMAIN_ID, other, BASE_PORT + other, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    for (int step = 0; step < STEPS; step++) {
        if (id == step % 3) {
            mcapi_msg_send(self, peer, &edge, sizeof edge, 0, &status);
            check(status);
            mcapi_msg_recv(self, &ghost, sizeof ghost, &size, &status);
            check(status);
        } else {
            mcapi_msg_recv(self, &ghost, sizeof ghost, &size, &status); // expect: deadlock
            check(status);
            mcapi_msg_send(self, peer, &edge, sizeof edge, 0, &status);
            check(status);
        }
        edge += ghost;
    }
    printf("node %d: %d\n", id, edge);
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[NODES];
    int ids[NODES];
    for (int i = 0; i < NODES; i++) {
        ids[i] = i;
        pthread_create(&threads[i], NULL, node, &ids[i]);
    }
    for (int i = 0; i < NODES; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
