#include <mcapi.h>
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, MONITOR = 0, RELAY = 1, SENSOR = 2 };
enum { READING_PORT = 1, NOTICE_PORT = 2, RELAY_PORT = 3, SENSOR_PORT = 4 };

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

static void *monitor(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    int reading = 0, notice = 0;
    start(MONITOR);
    mcapi_endpoint_t readings = mcapi_endpoint_create(READING_PORT, &status);
    check(status);
    mcapi_msg_recv_i(readings, &reading, sizeof reading, &request, &status);
    finish(&request, status);
    mcapi_msg_recv_i(readings, &notice, sizeof notice, &request, &status);
    finish(&request, status);
    if (notice > 0)
        assert(reading == 4); // expect: failed-assertion
    mcapi_finalize(&status);
    return NULL;
}

static void *relay(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    int go, notice = 1;
    start(RELAY);
    mcapi_endpoint_t self = mcapi_endpoint_create(RELAY_PORT, &status);
    check(status);
    mcapi_endpoint_t to_monitor = mcapi_endpoint_get(DOMAIN_ID, MONITOR, READING_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_msg_recv_i(self, &go, sizeof go, &request, &status);
    finish(&request, status);
    mcapi_msg_send_i(self, to_monitor, &notice, sizeof notice, 0, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

static void *sensor(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    int reading = 4, go = 1;
    start(SENSOR);
    mcapi_endpoint_t self = mcapi_endpoint_create(SENSOR_PORT, &status);
    check(status);
    mcapi_endpoint_t to_monitor = mcapi_endpoint_get(DOMAIN_ID, MONITOR, READING_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_endpoint_t to_relay = mcapi_endpoint_get(DOMAIN_ID, RELAY, RELAY_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_msg_send_i(self, to_monitor, &reading, sizeof reading, 0, &request, &status);
    finish(&request, status);
    mcapi_msg_send_i(self, to_relay, &go, sizeof go, 0, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[3];
    pthread_create(&threads[0], NULL, monitor, NULL);
    pthread_create(&threads[1], NULL, relay, NULL);
    pthread_create(&threads[2], NULL, sensor, NULL);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
