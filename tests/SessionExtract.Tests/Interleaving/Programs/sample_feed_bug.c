#include <mcapi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAIN_ID = 0, SAMPLER = 0, FILTER = 1, OUT_PORT = 1, IN_PORT = 2, SAMPLES = 5 };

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

static void *sampler(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    mcapi_sclchan_send_hndl_t channel;
    mcapi_uint32_t sum = 0;
    start(SAMPLER);
    mcapi_endpoint_t local = mcapi_endpoint_create(OUT_PORT, &status);
    check(status);
    mcapi_endpoint_t remote = mcapi_endpoint_get(DOMAIN_ID, FILTER, IN_PORT, MCAPI_TIMEOUT_INFINITE, &status);
    check(status);
    mcapi_sclchan_connect_i(local, remote, &request, &status);
    finish(&request, status);
    mcapi_sclchan_send_open_i(&channel, local, &request, &status);
    finish(&request, status);
    mcapi_sclchan_send_uint8(channel, SAMPLES, &status);
    check(status);
    for (int i = 0; i < SAMPLES; i++) {
        mcapi_sclchan_send_uint16(channel, 100 * i, &status);
        check(status);
        sum += 100 * i;
    }
    mcapi_sclchan_send_uint32(channel, sum, &status);
    check(status);
    mcapi_sclchan_send_close_i(channel, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

static void *filter(void *unused)
{
    mcapi_status_t status;
    mcapi_request_t request;
    mcapi_sclchan_recv_hndl_t channel;
    mcapi_uint32_t sum = 0;
    start(FILTER);
    mcapi_endpoint_t local = mcapi_endpoint_create(IN_PORT, &status);
    check(status);
    mcapi_sclchan_recv_open_i(&channel, local, &request, &status);
    finish(&request, status);
    int count = mcapi_sclchan_recv_uint8(channel, &status);
    check(status);
    for (int i = 0; i < count; i++) {
        sum += mcapi_sclchan_recv_uint16(channel, &status);
        check(status);
    }
    mcapi_uint32_t claimed = mcapi_sclchan_recv_uint16(channel, &status); // expect: type-mismatch
    check(status);
    printf("%u of %u\n", sum, claimed);
    mcapi_sclchan_recv_close_i(channel, &request, &status);
    finish(&request, status);
    mcapi_finalize(&status);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, sampler, NULL);
    pthread_create(&threads[1], NULL, filter, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
