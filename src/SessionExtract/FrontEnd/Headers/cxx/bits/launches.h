/* Read before a file that launches kernels. No function is tied to the host, so that kernels may call any. */
#pragma clang force_cuda_host_device begin
#include <cuda_runtime.h>
