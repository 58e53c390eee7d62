/* What MCAPI and MRAPI have in common, for programs that come without their implementation's headers. */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef int mca_int_t;
typedef unsigned mca_uint_t, mca_domain_t, mca_node_t, mca_status_t, mca_timeout_t, mca_request_t;
typedef unsigned char mca_boolean_t;
typedef int8_t mca_int8_t;
typedef uint8_t mca_uint8_t;
typedef int16_t mca_int16_t;
typedef uint16_t mca_uint16_t;
typedef int32_t mca_int32_t;
typedef uint32_t mca_uint32_t;
typedef int64_t mca_int64_t;
typedef uint64_t mca_uint64_t;
#define MCA_TRUE 1
#define MCA_FALSE 0
#define MCA_NULL 0
#define MCA_INFINITE (~0)

/* The parameters of a call that differs between versions. */
#if defined __cplusplus || __STDC_VERSION__ > 201710L
#define MCA_ANY_VERSION_ ...
#else
#define MCA_ANY_VERSION_
#endif
