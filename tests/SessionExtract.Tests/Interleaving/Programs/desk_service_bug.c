#include <mcapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, SERVER = 0, CLIENTS = 3, DESK_PORT = 30, CLIENT_PORT = 40 };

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

static void *server(void *unused)
{
    mcapi_status_t status;
    mcapi_endpoint_t desks[CLIENTS];
    int total = 0;
    start(SERVER);
    for (int i = 0; i < CLIENTS; i++) {
        desks[i] = mcapi_endpoint_create(DESK_PORT + i, &status);
        check(status);
    }
    for (int i = 0; i < CLIENTS; i++) {
        int order;
        size_t size;
        mcapi_msg_recv(desks[i], &order, sizeof order, &size, &status); // expect: deadlock
        check(status);
        total += order;
    }
    printf("total %d\n", total);
    mcapi_finalize(&status);
    return NULL;
}

static void *client(void *arg)
{
    int id = (int)(long)arg, order = 10 * id;
    mcapi_status_t status;
    start(id);
    mcapi_endpoint_t self = mcapi_endpoint_create(CLIENT_PORT + id, &status);
    check(status);
    mcapi_endpoint_t desk = mcapi_endpoint_get(DOMAIN_ID, SERVER, DESK_PORT + id, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_msg_send(self, desk, &order, sizeof order, 0, &status);
    check(status);
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[CLIENTS + 1];
    pthread_create(&threads[0], NULL, server, NULL);
    for (long id = 1; id <= CLIENTS; id++)
        pthread_create(&threads[id], NULL, client, (void *)id);
    for (int i = 0; i <= CLIENTS; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
