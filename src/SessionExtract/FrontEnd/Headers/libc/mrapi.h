/* MRAPI, as specified and as implemented. A program's own header wins. */
#pragma once
#include <mca.h>

typedef mca_int_t mrapi_int_t;
typedef mca_uint_t mrapi_uint_t;
typedef mca_int8_t mrapi_int8_t;
typedef mca_uint8_t mrapi_uint8_t;
typedef mca_int16_t mrapi_int16_t;
typedef mca_uint16_t mrapi_uint16_t;
typedef mca_int32_t mrapi_int32_t;
typedef mca_uint32_t mrapi_uint32_t;
typedef mca_int64_t mrapi_int64_t;
typedef mca_uint64_t mrapi_uint64_t;
typedef mca_boolean_t mrapi_boolean_t;
typedef mca_domain_t mrapi_domain_t;
typedef mca_node_t mrapi_node_t;
typedef mca_status_t mrapi_status_t;
typedef mca_timeout_t mrapi_timeout_t;
typedef mca_request_t mrapi_request_t;
#define MRAPI_TRUE 1
#define MRAPI_FALSE 0
#define MRAPI_NULL 0
#define MRAPI_IN const
#define MRAPI_OUT
#define MRAPI_TIMEOUT_INFINITE (~0)
#define MRAPI_INFINITE (~0)
#define MRAPI_TIMEOUT_IMMEDIATE 0
#define MRAPI_MAX_STATUS_SIZE 32
#define MRAPI_MAX_STATUS_MSG_LEN 32
typedef unsigned mrapi_mutex_id_t, mrapi_mutex_hndl_t, mrapi_mutex_attributes_t;
#define MRAPI_MUTEX_ID_ANY 0xffffffff
typedef unsigned mrapi_sem_id_t, mrapi_sem_hndl_t, mrapi_sem_attributes_t;
#define MRAPI_SEM_ID_ANY 0xffffffff
typedef unsigned mrapi_rwl_id_t, mrapi_rwl_hndl_t, mrapi_rwl_attributes_t;
#define MRAPI_RWL_ID_ANY 0xffffffff
typedef unsigned mrapi_shmem_id_t, mrapi_shmem_hndl_t, mrapi_shmem_attributes_t;
#define MRAPI_SHMEM_ID_ANY 0xffffffff
typedef unsigned mrapi_rmem_id_t, mrapi_rmem_hndl_t, mrapi_rmem_attributes_t;
#define MRAPI_RMEM_ID_ANY 0xffffffff
typedef int mrapi_key_t, mrapi_parameters_t;
typedef struct { char mrapi_version[64]; } mrapi_info_t;
typedef enum { MRAPI_RWL_READER, MRAPI_RWL_WRITER } mrapi_rwl_mode_t;
typedef enum { MRAPI_RMEM_DMA, MRAPI_RMEM_SWCACHE, MRAPI_RMEM_DUMMY } mrapi_rmem_atype_t;
#define MRAPI_READER MRAPI_RWL_READER
#define MRAPI_WRITER MRAPI_RWL_WRITER
#define MRAPI_NODE_INVALID (~0)
#define MRAPI_DOMAIN_INVALID (~0)
#define MRAPI_RMEM_DEFAULT MRAPI_RMEM_DUMMY

enum {
    MRAPI_MUTEX_RECURSIVE, MRAPI_ERROR_EXT, MRAPI_DOMAIN_SHARED, MRAPI_SHMEM_RESOURCE, MRAPI_SHMEM_ADDRESS,
    MRAPI_SHMEM_SIZE
};
enum {
    MRAPI_SUCCESS, MRAPI_TIMEOUT, MRAPI_INCOMPLETE, MRAPI_ERR_ATTR_NUM, MRAPI_ERR_ATTR_READONLY,
    MRAPI_ERR_ATTR_SIZE, MRAPI_ERR_DOMAIN_INVALID, MRAPI_ERR_DOMAIN_NOTSHARED, MRAPI_ERR_MEM_LIMIT,
    MRAPI_ERR_NODE_INITFAILED, MRAPI_ERR_NODE_FINALFAILED, MRAPI_ERR_NODE_INITIALIZED, MRAPI_ERR_NODE_INVALID,
    MRAPI_ERR_NODE_NOTINIT, MRAPI_ERR_NOT_SUPPORTED, MRAPI_ERR_PARAMETER, MRAPI_ERR_REQUEST_CANCELED,
    MRAPI_ERR_REQUEST_INVALID, MRAPI_ERR_REQUEST_LIMIT, MRAPI_ERR_MUTEX_EXISTS, MRAPI_ERR_MUTEX_ID_INVALID,
    MRAPI_ERR_MUTEX_INVALID, MRAPI_ERR_MUTEX_DELETED, MRAPI_ERR_MUTEX_LIMIT, MRAPI_ERR_MUTEX_LOCKED,
    MRAPI_ERR_MUTEX_NOTLOCKED, MRAPI_ERR_SEM_EXISTS, MRAPI_ERR_SEM_ID_INVALID, MRAPI_ERR_SEM_INVALID,
    MRAPI_ERR_SEM_DELETED, MRAPI_ERR_SEM_LIMIT, MRAPI_ERR_SEM_LOCKED, MRAPI_ERR_SEM_NOTLOCKED, MRAPI_ERR_RWL_EXISTS,
    MRAPI_ERR_RWL_ID_INVALID, MRAPI_ERR_RWL_INVALID, MRAPI_ERR_RWL_DELETED, MRAPI_ERR_RWL_LIMIT,
    MRAPI_ERR_RWL_LOCKED, MRAPI_ERR_RWL_NOTLOCKED, MRAPI_ERR_MUTEX_KEY, MRAPI_ERR_MUTEX_LOCKORDER,
    MRAPI_ERR_SEM_LOCKLIMIT, MRAPI_ERR_SHM_EXISTS, MRAPI_ERR_SHM_ID_INVALID, MRAPI_ERR_SHM_INVALID,
    MRAPI_ERR_SHM_ATTACHED, MRAPI_ERR_SHM_NOTATTACHED, MRAPI_ERR_SHM_ATTCH, MRAPI_ERR_SHM_NODE_NOTSHARED,
    MRAPI_ERR_RMEM_EXISTS, MRAPI_ERR_RMEM_ID_INVALID, MRAPI_ERR_RMEM_INVALID, MRAPI_ERR_RMEM_ATTACHED,
    MRAPI_ERR_RMEM_NOTATTACHED, MRAPI_ERR_RMEM_ATTACH, MRAPI_ERR_RMEM_NOTOWNER, MRAPI_ERR_RMEM_BUFF_OVERRUN,
    MRAPI_ERR_RMEM_STRIDE, MRAPI_ERR_RMEM_ATYPE,
    MRAPI_ERR_RMEM_BLOCKED, MRAPI_ERR_RMEM_CONFLICT, MRAPI_ERR_RMEM_TYPENOTVALID, MRAPI_ERR_SHM_NODES_INCOMPAT
};

#ifdef __cplusplus
extern "C" {
#endif
void mrapi_initialize(MCA_ANY_VERSION_);
void mrapi_finalize(mrapi_status_t *);
mrapi_domain_t mrapi_domain_id_get(mrapi_status_t *);
mrapi_node_t mrapi_node_id_get(mrapi_status_t *);

mrapi_mutex_hndl_t mrapi_mutex_create(mrapi_mutex_id_t, const mrapi_mutex_attributes_t *, mrapi_status_t *);
void mrapi_mutex_lock(mrapi_mutex_hndl_t, mrapi_key_t *, mrapi_timeout_t, mrapi_status_t *);
mrapi_boolean_t mrapi_mutex_trylock(mrapi_mutex_hndl_t, mrapi_key_t *, mrapi_status_t *);
void mrapi_mutex_unlock(mrapi_mutex_hndl_t, const mrapi_key_t *, mrapi_status_t *);
mrapi_mutex_hndl_t mrapi_mutex_get(mrapi_mutex_id_t, mrapi_status_t *);
void mrapi_mutex_delete(mrapi_mutex_hndl_t, mrapi_status_t *);
void mrapi_mutex_init_attributes(mrapi_mutex_attributes_t *, mrapi_status_t *);
void mrapi_mutex_set_attribute(mrapi_mutex_attributes_t *, mrapi_uint_t, const void *, size_t, mrapi_status_t *);
void mrapi_mutex_get_attribute(mrapi_mutex_hndl_t, mrapi_uint_t, void *, size_t, mrapi_status_t *);

mrapi_sem_hndl_t mrapi_sem_create(mrapi_sem_id_t, const mrapi_sem_attributes_t *, mrapi_uint_t, mrapi_status_t *);
void mrapi_sem_lock(mrapi_sem_hndl_t, mrapi_timeout_t, mrapi_status_t *);
mrapi_boolean_t mrapi_sem_trylock(mrapi_sem_hndl_t, mrapi_status_t *);
void mrapi_sem_unlock(mrapi_sem_hndl_t, mrapi_status_t *);
mrapi_sem_hndl_t mrapi_sem_get(mrapi_sem_id_t, mrapi_status_t *);
void mrapi_sem_delete(mrapi_sem_hndl_t, mrapi_status_t *);
void mrapi_sem_init_attributes(mrapi_sem_attributes_t *, mrapi_status_t *);
void mrapi_sem_set_attribute(mrapi_sem_attributes_t *, mrapi_uint_t, const void *, size_t, mrapi_status_t *);
void mrapi_sem_get_attribute(mrapi_sem_hndl_t, mrapi_uint_t, void *, size_t, mrapi_status_t *);

mrapi_rwl_hndl_t mrapi_rwl_create(mrapi_rwl_id_t, const mrapi_rwl_attributes_t *, mrapi_uint_t, mrapi_status_t *);
void mrapi_rwl_lock(mrapi_rwl_hndl_t, mrapi_rwl_mode_t, mrapi_timeout_t, mrapi_status_t *);
mrapi_boolean_t mrapi_rwl_trylock(mrapi_rwl_hndl_t, mrapi_rwl_mode_t, mrapi_status_t *);
void mrapi_rwl_unlock(MCA_ANY_VERSION_);
mrapi_rwl_hndl_t mrapi_rwl_get(mrapi_rwl_id_t, mrapi_status_t *);
void mrapi_rwl_delete(mrapi_rwl_hndl_t, mrapi_status_t *);
void mrapi_rwl_init_attributes(mrapi_rwl_attributes_t *, mrapi_status_t *);
void mrapi_rwl_set_attribute(mrapi_rwl_attributes_t *, mrapi_uint_t, const void *, size_t, mrapi_status_t *);
void mrapi_rwl_get_attribute(mrapi_rwl_hndl_t, mrapi_uint_t, void *, size_t, mrapi_status_t *);

mrapi_shmem_hndl_t mrapi_shmem_create(MCA_ANY_VERSION_);
void *mrapi_shmem_attach(mrapi_shmem_hndl_t, mrapi_status_t *);
void mrapi_shmem_detach(mrapi_shmem_hndl_t, mrapi_status_t *);
mrapi_shmem_hndl_t mrapi_shmem_get(mrapi_shmem_id_t, mrapi_status_t *);
void mrapi_shmem_delete(mrapi_shmem_hndl_t, mrapi_status_t *);
void mrapi_shmem_init_attributes(mrapi_shmem_attributes_t *, mrapi_status_t *);
void mrapi_shmem_set_attribute(mrapi_shmem_attributes_t *, mrapi_uint_t, const void *, size_t, mrapi_status_t *);
void mrapi_shmem_get_attribute(mrapi_shmem_hndl_t, mrapi_uint_t, void *, size_t, mrapi_status_t *);

mrapi_rmem_hndl_t mrapi_rmem_create(mrapi_rmem_id_t, const void *, mrapi_rmem_atype_t,
    const mrapi_rmem_attributes_t *, mrapi_uint_t, mrapi_status_t *);
void mrapi_rmem_attach(MCA_ANY_VERSION_);
void mrapi_rmem_read(MCA_ANY_VERSION_);
void mrapi_rmem_read_i(MCA_ANY_VERSION_);
void mrapi_rmem_write(MCA_ANY_VERSION_);
void mrapi_rmem_write_i(MCA_ANY_VERSION_);
void mrapi_rmem_detach(mrapi_rmem_hndl_t, mrapi_status_t *);
void mrapi_rmem_flush(mrapi_rmem_hndl_t, mrapi_status_t *);
void mrapi_rmem_sync(mrapi_rmem_hndl_t, mrapi_status_t *);
mrapi_rmem_hndl_t mrapi_rmem_get(mrapi_rmem_id_t, mrapi_rmem_atype_t, mrapi_status_t *);
void mrapi_rmem_delete(mrapi_rmem_hndl_t, mrapi_status_t *);
void mrapi_rmem_init_attributes(mrapi_rmem_attributes_t *, mrapi_status_t *);
void mrapi_rmem_set_attribute(mrapi_rmem_attributes_t *, mrapi_uint_t, const void *, size_t, mrapi_status_t *);
void mrapi_rmem_get_attribute(mrapi_rmem_hndl_t, mrapi_uint_t, void *, size_t, mrapi_status_t *);

mrapi_boolean_t mrapi_test(const mrapi_request_t *, size_t *, mrapi_status_t *);
mrapi_boolean_t mrapi_wait(const mrapi_request_t *, size_t *, mrapi_timeout_t, mrapi_status_t *);
mrapi_int_t mrapi_wait_any(MCA_ANY_VERSION_);
void mrapi_cancel(const mrapi_request_t *, mrapi_status_t *);
char *mrapi_display_status(mrapi_status_t, char *, size_t);
void mrapi_set_debug_level(int);
#ifdef __cplusplus
}
#endif
