#pragma once
#define __GPU(name) cuda##name
#include <bits/gpu.h>
#undef __GPU
extern "C" int cudaConfigureCall(dim3, dim3, size_t = 0, void * = 0);
extern "C" int __cudaPushCallConfiguration(dim3, dim3, size_t = 0, void * = 0);
