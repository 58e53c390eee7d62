#pragma once
#define __GPU(name) hip##name
#include <bits/gpu.h>
#undef __GPU
typedef hipDeviceProp hipDeviceProp_t;
#define hipLaunchKernelGGL(kernel, grid, block, shared, stream, ...) kernel<<<grid, block, shared, \
    stream>>>(__VA_ARGS__)
