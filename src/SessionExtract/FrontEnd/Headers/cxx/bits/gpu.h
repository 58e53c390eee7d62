/*
 * The runtime of CUDA or of HIP, whose names __GPU makes. Memory on a device is memory like any other, calls succeed,
 * and a kernel is computation that may write what it is given.
 */
#ifndef __GPU_COMMON
#define __GPU_COMMON
#include <cmath>
#include <cstdio>
#define __host__
#define __device__
#define __shared__
#define __constant__
#define __managed__
#define __forceinline__ inline
#define __launch_bounds__(...)
#ifdef __CUDA__
#define __global__ __attribute__((global))
#else
#define __global__
#endif
struct dim3 {
    unsigned x, y, z;
    dim3(unsigned x = 1, unsigned y = 1, unsigned z = 1) : x(x), y(y), z(z) {}
};
#define __VECTORS(T) struct T##2 { T x, y; }; struct T##3 { T x, y, z; }; struct T##4 { T x, y, z, w; };
__VECTORS(int) __VECTORS(float) __VECTORS(double)
#undef __VECTORS
extern const dim3 threadIdx, blockIdx, blockDim, gridDim;
constexpr int warpSize = 32;
#ifndef __CUDA__
void __syncthreads();
#endif
void __threadfence();
template <class T, class U> T atomicAdd(T *, U);
template <class T, class U> T atomicMax(T *, U);
template <class T, class U> T atomicMin(T *, U);
template <class T, class U> T atomicExch(T *, U);
template <class T, class U> T atomicCAS(T *, U, U);
template <class T> T __ldg(const T *);
template <class T> T __shfl_down_sync(unsigned, T, int, int = 32);
/* What a rank finds on its device, which may differ from what others find. */
extern "C" void __device_answer(void *);
#endif

enum __GPU(Error_t) { __GPU(Success) };
enum __GPU(MemcpyKind) {
    __GPU(MemcpyHostToHost), __GPU(MemcpyHostToDevice), __GPU(MemcpyDeviceToHost), __GPU(MemcpyDeviceToDevice),
    __GPU(MemcpyDefault)
};
typedef __GPU(Error_t) __GPU(Error);
typedef struct __GPU(Stream) *__GPU(Stream_t);
typedef struct __GPU(Event) *__GPU(Event_t);
struct __GPU(DeviceProp) {
    char name[256];
    size_t totalGlobalMem, sharedMemPerBlock;
    int major, minor, multiProcessorCount, maxThreadsPerBlock, warpSize, clockRate;
};
#define __CALL(name, parameters, effect) inline __GPU(Error_t) __GPU(name) parameters { effect; return __GPU(Success); }
#define __ALLOCATE(name) template <class T> __CALL(name, (T **p, size_t n, unsigned = 0), *p = (T *)malloc(n))
__ALLOCATE(Malloc) __ALLOCATE(MallocHost) __ALLOCATE(MallocManaged) __ALLOCATE(HostAlloc) __ALLOCATE(HostMalloc)
__CALL(Free, (void *p), free(p)) __CALL(FreeHost, (void *p), free(p)) __CALL(HostFree, (void *p), free(p))
__CALL(Memcpy, (void *to, const void *from, size_t n, int), memcpy(to, from, n))
__CALL(MemcpyAsync, (void *to, const void *from, size_t n, int, void * = 0), memcpy(to, from, n))
template <class T> __CALL(MemcpyToSymbol, (T &to, const void *from, size_t n), memcpy(&to, from, n))
__CALL(Memset, (void *to, int c, size_t n), memset(to, c, n))
__CALL(MemsetAsync, (void *to, int c, size_t n, void * = 0), memset(to, c, n))
__CALL(GetDeviceCount, (int *n), __device_answer(n)) __CALL(GetDevice, (int *n), __device_answer(n))
__CALL(GetDeviceProperties, (__GPU(DeviceProp) *p, int), __device_answer(p))
__CALL(EventElapsedTime, (float *time, void *, void *), __device_answer(time))
__CALL(SetDevice, (int), ) __CALL(DeviceSynchronize, (), ) __CALL(ThreadSynchronize, (), ) __CALL(DeviceReset, (), )
__CALL(GetLastError, (), ) __CALL(PeekAtLastError, (), ) __CALL(StreamCreate, (__GPU(Stream_t) *s), *s = 0)
__CALL(StreamSynchronize, (void *), ) __CALL(StreamDestroy, (void *), ) __CALL(EventCreate, (__GPU(Event_t) *e), *e = 0)
__CALL(EventRecord, (void *, void * = 0), ) __CALL(EventSynchronize, (void *), ) __CALL(EventDestroy, (void *), )
#undef __ALLOCATE
#undef __CALL
inline const char *__GPU(GetErrorString)(int) { return "no error"; }
