#include <mcapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, CAMERA = 0, ENCODER = 1, OUT_PORT = 1, IN_PORT = 2, FRAMES = 4 };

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

static void *camera(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    mcapi_pktchan_send_hndl_t channel;
    unsigned char frame[32] = {0};
    start(CAMERA);
    mcapi_endpoint_t local = mcapi_endpoint_create(OUT_PORT, &status);
    check(status);
    mcapi_endpoint_t remote = mcapi_endpoint_get(DOMAIN_ID, ENCODER, IN_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_pktchan_connect_i(remote, local, &request, &status);
    finish(&request, status);
    mcapi_pktchan_send_open_i(&channel, local, &request, &status); // expect: failed-call
    finish(&request, status);
    for (int i = 0; i < FRAMES; i++) {
        frame[0] = (unsigned char)i;
        mcapi_pktchan_send(channel, frame, sizeof frame, &status);
        check(status);
    }
    mcapi_pktchan_send_close_i(channel, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

static void *encoder(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    mcapi_pktchan_recv_hndl_t channel;
    size_t bytes = 0;
    start(ENCODER);
    mcapi_endpoint_t local = mcapi_endpoint_create(IN_PORT, &status);
    check(status);
    mcapi_pktchan_recv_open_i(&channel, local, &request, &status);
    finish(&request, status);
    for (int i = 0; i < FRAMES; i++) {
        void *frame;
        size_t size;
        mcapi_pktchan_recv(channel, &frame, &size, &status);
        check(status);
        bytes += size;
        mcapi_pktchan_release(frame, &status);
        check(status);
    }
    printf("%zu bytes\n", bytes);
    mcapi_pktchan_recv_close_i(channel, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, camera, NULL);
    pthread_create(&threads[1], NULL, encoder, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
