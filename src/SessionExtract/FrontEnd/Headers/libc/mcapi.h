/* MCAPI 2.0, with the names of 1.0 beside it. A program's own header wins. */
#pragma once
#include <mca.h>

typedef mca_int_t mcapi_int_t;
typedef mca_uint_t mcapi_uint_t;
typedef mca_int8_t mcapi_int8_t;
typedef mca_uint8_t mcapi_uint8_t;
typedef mca_int16_t mcapi_int16_t;
typedef mca_uint16_t mcapi_uint16_t;
typedef mca_int32_t mcapi_int32_t;
typedef mca_uint32_t mcapi_uint32_t;
typedef mca_int64_t mcapi_int64_t;
typedef mca_uint64_t mcapi_uint64_t;
typedef mca_boolean_t mcapi_boolean_t;
typedef mca_domain_t mcapi_domain_t;
typedef mca_node_t mcapi_node_t;
typedef mca_status_t mcapi_status_t;
typedef mca_timeout_t mcapi_timeout_t;
typedef mca_request_t mcapi_request_t;
#define MCAPI_TRUE 1
#define MCAPI_FALSE 0
#define MCAPI_NULL 0
#define MCAPI_IN const
#define MCAPI_OUT
#define MCAPI_TIMEOUT_INFINITE (~0)
#define MCAPI_INFINITE (~0)
#define MCAPI_TIMEOUT_IMMEDIATE 0
#define MCAPI_MAX_STATUS_SIZE 32
#define MCAPI_MAX_STATUS_MSG_LEN 32
#define MCAPI_VERSION 2000
#define MCAPI_PORT_ANY (~0)
#define MCAPI_MAX_PRIORITY 0
#define MCAPI_MAX_MSG_SIZE 1024
#define MCAPI_MAX_PKT_SIZE 1024
#define MCAPI_MAX_MESSAGE_SIZE MCAPI_MAX_MSG_SIZE
#define MCAPI_MAX_PACKET_SIZE MCAPI_MAX_PKT_SIZE
#define MCAPI_NODE_INVALID (~0)
#define MCAPI_DOMAIN_INVALID (~0)
#define MCAPI_RETURN_VALUE_INVALID (~0)
#define MCAPI_DECL_ALIGNED
#define MCAPI_BUF_ALIGN 0

enum {
    MCAPI_ENDP_ATTR_MAX_PAYLOAD_SIZE, MCAPI_ENDP_ATTR_BUFFER_TYPE, MCAPI_ENDP_ATTR_MEMORY_TYPE,
    MCAPI_ENDP_ATTR_NUM_PRIORITIES, MCAPI_ENDP_ATTR_PRIORITY, MCAPI_ENDP_ATTR_NUM_SEND_BUFFERS,
    MCAPI_ENDP_ATTR_NUM_RECV_BUFFERS, MCAPI_ENDP_ATTR_STATUS, MCAPI_ENDP_ATTR_TIMEOUT,
    MCAPI_ATTR_TIMEOUT = MCAPI_ENDP_ATTR_TIMEOUT
};
enum { MCAPI_ENDP_ATTR_FIFO_BUFFER };
enum { MCAPI_ENDP_ATTR_LOCAL_MEMORY, MCAPI_ENDP_ATTR_SHARED_MEMORY, MCAPI_ENDP_ATTR_REMOTE_MEMORY };
enum {
    MCAPI_ENDP_ATTR_STATUS_CONNECTED = 1, MCAPI_ENDP_ATTR_STATUS_OPEN = 2, MCAPI_ENDP_ATTR_STATUS_OPEN_PENDING = 4,
    MCAPI_ENDP_ATTR_STATUS_CLOSE_PENDING = 8, MCAPI_ENDP_ATTR_STATUS_PKTCHAN = 16, MCAPI_ENDP_ATTR_STATUS_SCLCHAN = 32,
    MCAPI_ENDP_ATTR_STATUS_SEND = 64, MCAPI_ENDP_ATTR_STATUS_RECEIVE = 128
};
enum { MCAPI_NODE_ATTR_TYPE };
enum { MCAPI_NODE_ATTR_TYPE_REGULAR };
typedef int mcapi_endp_attr_max_payload_size_t, mcapi_endp_attr_buffer_type_t, mcapi_endp_attr_memory_type_t;
typedef int mcapi_endp_attr_num_priorities_t, mcapi_endp_attr_num_send_buffers_t;
typedef unsigned mcapi_endp_attr_priority_t, mcapi_endp_attr_num_recv_buffers_t, mcapi_endp_attr_status_t;
typedef unsigned mcapi_endp_attr_timeout_t, mcapi_node_attr_type_t;
typedef unsigned mcapi_port_t, mcapi_priority_t, mcapi_version_t, mcapi_endpoint_t;
typedef unsigned mcapi_pktchan_send_hndl_t, mcapi_pktchan_recv_hndl_t;
typedef unsigned mcapi_sclchan_send_hndl_t, mcapi_sclchan_recv_hndl_t;
typedef int mcapi_param_t, mcapi_node_attributes_t;
typedef struct {
    mcapi_uint_t mcapi_version, organization_id, implementation_version;
    mcapi_uint_t number_of_domains, number_of_nodes, number_of_ports;
} mcapi_info_t;

enum {
    MCAPI_SUCCESS = 1, MCAPI_PENDING, MCAPI_TIMEOUT, MCAPI_ERR_PARAMETER, MCAPI_ERR_DOMAIN_INVALID,
    MCAPI_ERR_NODE_INVALID, MCAPI_ERR_NODE_INITFAILED, MCAPI_ERR_NODE_INITIALIZED, MCAPI_ERR_NODE_NOTINIT,
    MCAPI_ERR_NODE_FINALFAILED, MCAPI_ERR_PORT_INVALID, MCAPI_ERR_ENDP_INVALID, MCAPI_ERR_ENDP_EXISTS,
    MCAPI_ERR_ENDP_GET_LIMIT, MCAPI_ERR_ENDP_NOTOWNER, MCAPI_ERR_ENDP_REMOTE, MCAPI_ERR_ENDP_LIMIT,
    MCAPI_ERR_ATTR_INCOMPATIBLE, MCAPI_ERR_ATTR_SIZE, MCAPI_ERR_ATTR_NUM, MCAPI_ERR_ATTR_VALUE,
    MCAPI_ERR_ATTR_NOTSUPPORTED, MCAPI_ERR_ATTR_READONLY, MCAPI_ERR_MSG_SIZE, MCAPI_ERR_MSG_LIMIT,
    MCAPI_ERR_MSG_TRUNCATED, MCAPI_ERR_CHAN_OPEN, MCAPI_ERR_CHAN_TYPE, MCAPI_ERR_CHAN_DIRECTION,
    MCAPI_ERR_CHAN_CONNECTED, MCAPI_ERR_CHAN_OPENPENDING, MCAPI_ERR_CHAN_CLOSEPENDING, MCAPI_ERR_CHAN_NOTOPEN,
    MCAPI_ERR_CHAN_INVALID, MCAPI_ERR_PKT_SIZE, MCAPI_ERR_PKT_LIMIT, MCAPI_ERR_SCL_SIZE, MCAPI_ERR_TRANSMISSION,
    MCAPI_ERR_PRIORITY, MCAPI_ERR_BUF_INVALID, MCAPI_ERR_MEM_LIMIT, MCAPI_ERR_REQUEST_INVALID,
    MCAPI_ERR_REQUEST_LIMIT, MCAPI_ERR_REQUEST_CANCELLED, MCAPI_ERR_WAIT_PENDING, MCAPI_ERR_GENERAL,
    MCAPI_ERR_ENDP_DELETED, MCAPI_ERR_ENDP_NOPORTS, MCAPI_ENODE_NOTVALID, MCAPI_EPORT_NOTVALID, MCAPI_EENDP_LIMIT,
    MCAPI_EMESS_LIMIT, MCAPI_EPACK_LIMIT, MCAPI_EPRIO, MCAPI_ENOT_CONNECTED, MCAPI_ENOT_OPEN, MCAPI_EATTR_INCOMP
};
enum {
    MCAPI_INCOMPLETE = MCAPI_PENDING, MCAPI_EREQ_TIMEOUT = MCAPI_TIMEOUT,
    MCAPI_INITIALIZED = MCAPI_ERR_NODE_INITIALIZED, MCAPI_ENO_INIT = MCAPI_ERR_NODE_NOTINIT,
    MCAPI_ENODE_NOTINIT = MCAPI_ERR_NODE_NOTINIT, MCAPI_ENOT_ENDP = MCAPI_ERR_ENDP_INVALID,
    MCAPI_EENDP_ISCREATED = MCAPI_ERR_ENDP_EXISTS, MCAPI_ENOT_OWNER = MCAPI_ERR_ENDP_NOTOWNER,
    MCAPI_ETRUNCATED = MCAPI_ERR_MSG_TRUNCATED, MCAPI_ECONNECTED = MCAPI_ERR_CHAN_CONNECTED,
    MCAPI_ECHAN_OPEN = MCAPI_ERR_CHAN_OPEN, MCAPI_ECHAN_TYPE = MCAPI_ERR_CHAN_TYPE,
    MCAPI_EDIR = MCAPI_ERR_CHAN_DIRECTION, MCAPI_ENOT_HANDLE = MCAPI_ERR_CHAN_INVALID,
    MCAPI_ESCL_SIZE = MCAPI_ERR_SCL_SIZE, MCAPI_ENOT_VALID_BUF = MCAPI_ERR_BUF_INVALID,
    MCAPI_ENO_BUFFER = MCAPI_ERR_MEM_LIMIT, MCAPI_ENO_MEM = MCAPI_ERR_MEM_LIMIT,
    MCAPI_ENO_REQUEST = MCAPI_ERR_REQUEST_LIMIT, MCAPI_ENOTREQ_HANDLE = MCAPI_ERR_REQUEST_INVALID,
    MCAPI_EREQ_CANCELED = MCAPI_ERR_REQUEST_CANCELLED, MCAPI_EPARAM = MCAPI_ERR_PARAMETER
};

#ifdef __cplusplus
extern "C" {
#endif
void mcapi_initialize(MCA_ANY_VERSION_);
void mcapi_finalize(mcapi_status_t *);
mcapi_domain_t mcapi_domain_id_get(mcapi_status_t *);
mcapi_node_t mcapi_node_id_get(mcapi_status_t *);
mcapi_node_t mcapi_get_node_id(mcapi_status_t *);
void mcapi_node_init_attributes(mcapi_node_attributes_t *, mcapi_status_t *);
void mcapi_node_set_attribute(mcapi_node_attributes_t *, mcapi_uint_t, const void *, size_t, mcapi_status_t *);

mcapi_endpoint_t mcapi_endpoint_create(mcapi_port_t, mcapi_status_t *);
mcapi_endpoint_t mcapi_create_endpoint(mcapi_port_t, mcapi_status_t *);
mcapi_endpoint_t mcapi_endpoint_get(mcapi_domain_t, mcapi_node_t, mcapi_port_t, mcapi_timeout_t, mcapi_status_t *);
mcapi_endpoint_t mcapi_get_endpoint(mcapi_node_t, mcapi_port_t, mcapi_status_t *);
void mcapi_endpoint_get_i(mcapi_domain_t, mcapi_node_t, mcapi_port_t, mcapi_endpoint_t *, mcapi_request_t *,
    mcapi_status_t *);
void mcapi_get_endpoint_i(mcapi_node_t, mcapi_port_t, mcapi_endpoint_t *, mcapi_request_t *, mcapi_status_t *);
void mcapi_endpoint_delete(mcapi_endpoint_t, mcapi_status_t *);
void mcapi_delete_endpoint(mcapi_endpoint_t, mcapi_status_t *);
void mcapi_endpoint_get_attribute(mcapi_endpoint_t, mcapi_uint_t, void *, size_t, mcapi_status_t *);
void mcapi_endpoint_set_attribute(mcapi_endpoint_t, mcapi_uint_t, const void *, size_t, mcapi_status_t *);

void mcapi_get_endpoint_attribute(mcapi_endpoint_t, mcapi_uint_t, void *, size_t, mcapi_status_t *);
void mcapi_set_endpoint_attribute(mcapi_endpoint_t, mcapi_uint_t, const void *, size_t, mcapi_status_t *);
void mcapi_node_get_attribute(mcapi_domain_t, mcapi_node_t, mcapi_uint_t, void *, size_t, mcapi_status_t *);
void mcapi_endpoint_release(mcapi_endpoint_t, mcapi_status_t *);
mcapi_boolean_t mcapi_pktchan_release_test(const void *, mcapi_status_t *);
void mcapi_msg_send(mcapi_endpoint_t, mcapi_endpoint_t, const void *, size_t, mcapi_priority_t, mcapi_status_t *);
void mcapi_msg_send_i(mcapi_endpoint_t, mcapi_endpoint_t, const void *, size_t, mcapi_priority_t, mcapi_request_t *,
    mcapi_status_t *);
void mcapi_msg_recv(mcapi_endpoint_t, void *, size_t, size_t *, mcapi_status_t *);
void mcapi_msg_recv_i(mcapi_endpoint_t, void *, size_t, mcapi_request_t *, mcapi_status_t *);
mcapi_uint_t mcapi_msg_available(mcapi_endpoint_t, mcapi_status_t *);

void mcapi_pktchan_connect_i(mcapi_endpoint_t, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_connect_pktchan_i(mcapi_endpoint_t, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_send_open_i(mcapi_pktchan_send_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_open_pktchan_send_i(mcapi_pktchan_send_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_send_close_i(mcapi_pktchan_send_hndl_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_packetchan_send_close_i(mcapi_pktchan_send_hndl_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_recv_open_i(mcapi_pktchan_recv_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_open_pktchan_recv_i(mcapi_pktchan_recv_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_recv_close_i(mcapi_pktchan_recv_hndl_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_packetchan_recv_close_i(mcapi_pktchan_recv_hndl_t, mcapi_request_t *, mcapi_status_t *);
mcapi_uint_t mcapi_pktchan_available(mcapi_pktchan_recv_hndl_t, mcapi_status_t *);
void mcapi_pktchan_send(mcapi_pktchan_send_hndl_t, const void *, size_t, mcapi_status_t *);
void mcapi_pktchan_send_i(mcapi_pktchan_send_hndl_t, const void *, size_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_recv(mcapi_pktchan_recv_hndl_t, void **, size_t *, mcapi_status_t *);
void mcapi_pktchan_recv_i(mcapi_pktchan_recv_hndl_t, void **, mcapi_request_t *, mcapi_status_t *);
void mcapi_pktchan_release(const void *, mcapi_status_t *);
void mcapi_pktchan_free(const void *, mcapi_status_t *);

void mcapi_sclchan_connect_i(mcapi_endpoint_t, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_connect_sclchan_i(mcapi_endpoint_t, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_sclchan_send_open_i(mcapi_sclchan_send_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_open_sclchan_send_i(mcapi_sclchan_send_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_sclchan_send_close_i(mcapi_sclchan_send_hndl_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_sclchan_recv_open_i(mcapi_sclchan_recv_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_open_sclchan_recv_i(mcapi_sclchan_recv_hndl_t *, mcapi_endpoint_t, mcapi_request_t *, mcapi_status_t *);
void mcapi_sclchan_recv_close_i(mcapi_sclchan_recv_hndl_t, mcapi_request_t *, mcapi_status_t *);
mcapi_uint_t mcapi_sclchan_available(mcapi_sclchan_recv_hndl_t, mcapi_status_t *);
void mcapi_sclchan_send_uint8(mcapi_sclchan_send_hndl_t, mcapi_uint8_t, mcapi_status_t *);
mcapi_uint8_t mcapi_sclchan_recv_uint8(mcapi_sclchan_recv_hndl_t, mcapi_status_t *);
void mcapi_sclchan_send_uint16(mcapi_sclchan_send_hndl_t, mcapi_uint16_t, mcapi_status_t *);
mcapi_uint16_t mcapi_sclchan_recv_uint16(mcapi_sclchan_recv_hndl_t, mcapi_status_t *);
void mcapi_sclchan_send_uint32(mcapi_sclchan_send_hndl_t, mcapi_uint32_t, mcapi_status_t *);
mcapi_uint32_t mcapi_sclchan_recv_uint32(mcapi_sclchan_recv_hndl_t, mcapi_status_t *);
void mcapi_sclchan_send_uint64(mcapi_sclchan_send_hndl_t, mcapi_uint64_t, mcapi_status_t *);
mcapi_uint64_t mcapi_sclchan_recv_uint64(mcapi_sclchan_recv_hndl_t, mcapi_status_t *);

mcapi_boolean_t mcapi_test(mcapi_request_t *, size_t *, mcapi_status_t *);
mcapi_boolean_t mcapi_wait(MCA_ANY_VERSION_);
mcapi_int_t mcapi_wait_any(MCA_ANY_VERSION_);
void mcapi_cancel(mcapi_request_t *, mcapi_status_t *);
char *mcapi_display_status(mcapi_status_t, char *, size_t);
void mcapi_set_debug_level(int);
#ifdef __cplusplus
}
#endif
