/* The C++ bindings of MPI 2, which later versions dropped, as wrappers of the C interface. */
#pragma once
#pragma clang system_header

extern "C++" namespace MPI {
typedef MPI_Aint Aint;
typedef MPI_Offset Offset;
#define __HANDLE(name, null) \
    MPI_##name __h; \
    constexpr name(MPI_##name h = null) : __h(h) {} \
    constexpr operator MPI_##name() const { return __h; }

struct Datatype {
    __HANDLE(Datatype, MPI_DATATYPE_NULL)
    Datatype Create_contiguous(int n) const { MPI_Datatype t; MPI_Type_contiguous(n, __h, &t); return t; }
    Datatype Create_vector(int n, int length, int stride) const
    { MPI_Datatype t; MPI_Type_vector(n, length, stride, __h, &t); return t; }
    Datatype Create_indexed(int n, const int *lengths, const int *at) const
    { MPI_Datatype t; MPI_Type_indexed(n, lengths, at, __h, &t); return t; }
    Datatype Create_resized(Aint low, Aint extent) const
    { MPI_Datatype t; MPI_Type_create_resized(__h, low, extent, &t); return t; }
    static Datatype Create_struct(int n, const int *lengths, const Aint *at, const Datatype *types)
    { MPI_Datatype t; MPI_Type_create_struct(n, lengths, at, (const MPI_Datatype *)types, &t); return t; }
    int Get_size() const { int n; MPI_Type_size(__h, &n); return n; }
    void Commit() { MPI_Type_commit(&__h); }
    void Free() { MPI_Type_free(&__h); }
};
struct Op {
    __HANDLE(Op, MPI_OP_NULL)
    void Free() { MPI_Op_free(&__h); }
};
struct Errhandler { __HANDLE(Errhandler, MPI_ERRHANDLER_NULL) };
struct Group {
    __HANDLE(Group, MPI_GROUP_NULL)
    int Get_size() const { int n; MPI_Group_size(__h, &n); return n; }
    int Get_rank() const { int n; MPI_Group_rank(__h, &n); return n; }
    Group Incl(int n, const int *ranks) const { MPI_Group g; MPI_Group_incl(__h, n, ranks, &g); return g; }
    Group Excl(int n, const int *ranks) const { MPI_Group g; MPI_Group_excl(__h, n, ranks, &g); return g; }
    void Free() { MPI_Group_free(&__h); }
};
struct Status {
    MPI_Status __s;
    operator MPI_Status &() { return __s; }
    int Get_source() const { return __s.MPI_SOURCE; }
    int Get_tag() const { return __s.MPI_TAG; }
    int Get_error() const { return __s.MPI_ERROR; }
    int Get_count(Datatype type) const { int n; MPI_Get_count(&__s, type, &n); return n; }
};
struct Request {
    __HANDLE(Request, MPI_REQUEST_NULL)
    void Wait() { MPI_Wait(&__h, MPI_STATUS_IGNORE); }
    void Wait(Status &s) { MPI_Wait(&__h, &s.__s); }
    bool Test() { int done; MPI_Test(&__h, &done, MPI_STATUS_IGNORE); return done; }
    bool Test(Status &s) { int done; MPI_Test(&__h, &done, &s.__s); return done; }
    void Cancel() { MPI_Cancel(&__h); }
    void Free() { MPI_Request_free(&__h); }
    static void Waitall(int n, Request *all) { MPI_Waitall(n, &all->__h, MPI_STATUSES_IGNORE); }
    static void Waitall(int n, Request *all, Status *s) { MPI_Waitall(n, &all->__h, &s->__s); }
    static int Waitany(int n, Request *all) { int i; MPI_Waitany(n, &all->__h, &i, MPI_STATUS_IGNORE); return i; }
    static int Waitany(int n, Request *all, Status &s) { int i; MPI_Waitany(n, &all->__h, &i, &s.__s); return i; }
    static bool Testall(int n, Request *all)
    { int done; MPI_Testall(n, &all->__h, &done, MPI_STATUSES_IGNORE); return done; }
};
struct Prequest : Request {
    Prequest(MPI_Request h = MPI_REQUEST_NULL) : Request(h) {}
    void Start() { MPI_Start(&__h); }
    static void Startall(int n, Prequest *all) { MPI_Startall(n, &all->__h); }
};

#define __OUT const void *out, int n, Datatype type
#define __IN void *in, int m, Datatype in_type
#define __INV void *in, const int *counts, const int *at, Datatype in_type
#define __REDUCED const void *out, void *in, int n, Datatype type, Op op
struct Comm {
    __HANDLE(Comm, MPI_COMM_NULL)
    int Get_rank() const { int n; MPI_Comm_rank(__h, &n); return n; }
    int Get_size() const { int n; MPI_Comm_size(__h, &n); return n; }
    Group Get_group() const { MPI_Group g; MPI_Comm_group(__h, &g); return g; }
    Comm Dup() const { MPI_Comm c; MPI_Comm_dup(__h, &c); return c; }
    Comm Split(int colour, int key) const { MPI_Comm c; MPI_Comm_split(__h, colour, key, &c); return c; }
    Comm Create(Group g) const { MPI_Comm c; MPI_Comm_create(__h, g, &c); return c; }
    void Free() { MPI_Comm_free(&__h); }
    void Abort(int code) const { MPI_Abort(__h, code); }
    void Set_errhandler(Errhandler e) const { MPI_Comm_set_errhandler(__h, e); }
    void Send(__OUT, int to, int tag) const { MPI_Send(out, n, type, to, tag, __h); }
    void Bsend(__OUT, int to, int tag) const { MPI_Bsend(out, n, type, to, tag, __h); }
    void Ssend(__OUT, int to, int tag) const { MPI_Ssend(out, n, type, to, tag, __h); }
    void Rsend(__OUT, int to, int tag) const { MPI_Rsend(out, n, type, to, tag, __h); }
    Request Isend(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Isend(out, n, type, to, tag, __h, &r); return r; }
    Request Ibsend(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Ibsend(out, n, type, to, tag, __h, &r); return r; }
    Request Issend(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Issend(out, n, type, to, tag, __h, &r); return r; }
    Request Irsend(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Irsend(out, n, type, to, tag, __h, &r); return r; }
    Prequest Send_init(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Send_init(out, n, type, to, tag, __h, &r); return r; }
    Prequest Ssend_init(__OUT, int to, int tag) const
    { MPI_Request r; MPI_Ssend_init(out, n, type, to, tag, __h, &r); return r; }
    void Recv(__IN, int from, int tag) const { MPI_Recv(in, m, in_type, from, tag, __h, MPI_STATUS_IGNORE); }
    void Recv(__IN, int from, int tag, Status &s) const { MPI_Recv(in, m, in_type, from, tag, __h, &s.__s); }
    Request Irecv(__IN, int from, int tag) const
    { MPI_Request r; MPI_Irecv(in, m, in_type, from, tag, __h, &r); return r; }
    Prequest Recv_init(__IN, int from, int tag) const
    { MPI_Request r; MPI_Recv_init(in, m, in_type, from, tag, __h, &r); return r; }
    void Sendrecv(__OUT, int to, int tag, __IN, int from, int in_tag) const
    { MPI_Sendrecv(out, n, type, to, tag, in, m, in_type, from, in_tag, __h, MPI_STATUS_IGNORE); }
    void Sendrecv(__OUT, int to, int tag, __IN, int from, int in_tag, Status &s) const
    { MPI_Sendrecv(out, n, type, to, tag, in, m, in_type, from, in_tag, __h, &s.__s); }
    void Sendrecv_replace(__IN, int to, int tag, int from, int in_tag) const
    { MPI_Sendrecv_replace(in, m, in_type, to, tag, from, in_tag, __h, MPI_STATUS_IGNORE); }
    void Sendrecv_replace(__IN, int to, int tag, int from, int in_tag, Status &s) const
    { MPI_Sendrecv_replace(in, m, in_type, to, tag, from, in_tag, __h, &s.__s); }
    void Probe(int from, int tag) const { MPI_Probe(from, tag, __h, MPI_STATUS_IGNORE); }
    void Probe(int from, int tag, Status &s) const { MPI_Probe(from, tag, __h, &s.__s); }
    bool Iprobe(int from, int tag) const
    { int found; MPI_Iprobe(from, tag, __h, &found, MPI_STATUS_IGNORE); return found; }
    bool Iprobe(int from, int tag, Status &s) const
    { int found; MPI_Iprobe(from, tag, __h, &found, &s.__s); return found; }
    void Barrier() const { MPI_Barrier(__h); }
    void Bcast(__IN, int root) const { MPI_Bcast(in, m, in_type, root, __h); }
    void Gather(__OUT, __IN, int root) const { MPI_Gather(out, n, type, in, m, in_type, root, __h); }
    void Gatherv(__OUT, __INV, int root) const { MPI_Gatherv(out, n, type, in, counts, at, in_type, root, __h); }
    void Scatter(__OUT, __IN, int root) const { MPI_Scatter(out, n, type, in, m, in_type, root, __h); }
    void Scatterv(const void *out, const int *counts, const int *at, Datatype type, __IN, int root) const
    { MPI_Scatterv(out, counts, at, type, in, m, in_type, root, __h); }
    void Allgather(__OUT, __IN) const { MPI_Allgather(out, n, type, in, m, in_type, __h); }
    void Allgatherv(__OUT, __INV) const { MPI_Allgatherv(out, n, type, in, counts, at, in_type, __h); }
    void Alltoall(__OUT, __IN) const { MPI_Alltoall(out, n, type, in, m, in_type, __h); }
    void Alltoallv(const void *out, const int *out_counts, const int *out_at, Datatype type, __INV) const
    { MPI_Alltoallv(out, out_counts, out_at, type, in, counts, at, in_type, __h); }
    void Reduce(__REDUCED, int root) const { MPI_Reduce(out, in, n, type, op, root, __h); }
    void Allreduce(__REDUCED) const { MPI_Allreduce(out, in, n, type, op, __h); }
    void Scan(__REDUCED) const { MPI_Scan(out, in, n, type, op, __h); }
    void Exscan(__REDUCED) const { MPI_Exscan(out, in, n, type, op, __h); }
    void Reduce_scatter(const void *out, void *in, const int *counts, Datatype type, Op op) const
    { MPI_Reduce_scatter(out, in, counts, type, op, __h); }
    Comm Create_cart(int n, const int *sizes, const bool *wraps, bool reorder) const
    {
        int periods[n];
        for (int i = 0; i < n; i++) periods[i] = wraps[i];
        MPI_Comm c;
        MPI_Cart_create(__h, n, sizes, periods, reorder, &c);
        return c;
    }
    void Get_coords(int rank, int n, int *coords) const { MPI_Cart_coords(__h, rank, n, coords); }
    int Get_cart_rank(const int *coords) const { int rank; MPI_Cart_rank(__h, coords, &rank); return rank; }
    void Shift(int direction, int by, int &from, int &to) const { MPI_Cart_shift(__h, direction, by, &from, &to); }
};
#undef __REDUCED
#undef __INV
#undef __IN
#undef __OUT
#undef __HANDLE
typedef Comm Intracomm, Intercomm, Cartcomm;

/* Errors end the program, so none is ever thrown. */
struct Exception {
    int Get_error_code() const { return MPI_ERR_UNKNOWN; }
    int Get_error_class() const { return MPI_ERR_UNKNOWN; }
    const char *Get_error_string() const { return ""; }
};

#define __CONSTANT(T, name, value) inline constexpr T name = value;
__CONSTANT(Comm, COMM_WORLD, MPI_COMM_WORLD) __CONSTANT(Comm, COMM_SELF, MPI_COMM_SELF)
__CONSTANT(Comm, COMM_NULL, MPI_COMM_NULL)
__CONSTANT(Request, REQUEST_NULL, MPI_REQUEST_NULL)
__CONSTANT(Errhandler, ERRORS_RETURN, MPI_ERRORS_RETURN) __CONSTANT(Errhandler, ERRORS_ARE_FATAL, MPI_ERRORS_ARE_FATAL)
__CONSTANT(Datatype, CHAR, MPI_CHAR) __CONSTANT(Datatype, SIGNED_CHAR, MPI_SIGNED_CHAR)
__CONSTANT(Datatype, UNSIGNED_CHAR, MPI_UNSIGNED_CHAR) __CONSTANT(Datatype, BYTE, MPI_BYTE)
__CONSTANT(Datatype, SHORT, MPI_SHORT) __CONSTANT(Datatype, UNSIGNED_SHORT, MPI_UNSIGNED_SHORT)
__CONSTANT(Datatype, INT, MPI_INT) __CONSTANT(Datatype, UNSIGNED, MPI_UNSIGNED) __CONSTANT(Datatype, LONG, MPI_LONG)
__CONSTANT(Datatype, UNSIGNED_LONG, MPI_UNSIGNED_LONG) __CONSTANT(Datatype, LONG_LONG, MPI_LONG_LONG)
__CONSTANT(Datatype, UNSIGNED_LONG_LONG, MPI_UNSIGNED_LONG_LONG) __CONSTANT(Datatype, FLOAT, MPI_FLOAT)
__CONSTANT(Datatype, DOUBLE, MPI_DOUBLE) __CONSTANT(Datatype, LONG_DOUBLE, MPI_LONG_DOUBLE)
__CONSTANT(Datatype, PACKED, MPI_PACKED) __CONSTANT(Datatype, INTEGER, MPI_INTEGER) __CONSTANT(Datatype, REAL, MPI_REAL)
__CONSTANT(Datatype, DOUBLE_PRECISION, MPI_DOUBLE_PRECISION) __CONSTANT(Datatype, FLOAT_INT, MPI_FLOAT_INT)
__CONSTANT(Datatype, DOUBLE_INT, MPI_DOUBLE_INT) __CONSTANT(Datatype, TWOINT, MPI_2INT)
__CONSTANT(Datatype, BOOL, MPI_CXX_BOOL) __CONSTANT(Datatype, COMPLEX, MPI_CXX_FLOAT_COMPLEX)
__CONSTANT(Datatype, DOUBLE_COMPLEX, MPI_CXX_DOUBLE_COMPLEX) __CONSTANT(Datatype, DATATYPE_NULL, MPI_DATATYPE_NULL)
__CONSTANT(Op, MAX, MPI_MAX) __CONSTANT(Op, MIN, MPI_MIN) __CONSTANT(Op, SUM, MPI_SUM) __CONSTANT(Op, PROD, MPI_PROD)
__CONSTANT(Op, LAND, MPI_LAND) __CONSTANT(Op, LOR, MPI_LOR) __CONSTANT(Op, LXOR, MPI_LXOR)
__CONSTANT(Op, BAND, MPI_BAND) __CONSTANT(Op, BOR, MPI_BOR) __CONSTANT(Op, BXOR, MPI_BXOR)
__CONSTANT(Op, MAXLOC, MPI_MAXLOC) __CONSTANT(Op, MINLOC, MPI_MINLOC)
__CONSTANT(int, ANY_SOURCE, MPI_ANY_SOURCE) __CONSTANT(int, ANY_TAG, MPI_ANY_TAG)
__CONSTANT(int, PROC_NULL, MPI_PROC_NULL) __CONSTANT(int, UNDEFINED, MPI_UNDEFINED)
__CONSTANT(int, SUCCESS, MPI_SUCCESS) __CONSTANT(int, MAX_PROCESSOR_NAME, MPI_MAX_PROCESSOR_NAME)
__CONSTANT(int, BSEND_OVERHEAD, MPI_BSEND_OVERHEAD) __CONSTANT(int, THREAD_SINGLE, MPI_THREAD_SINGLE)
__CONSTANT(int, THREAD_FUNNELED, MPI_THREAD_FUNNELED) __CONSTANT(int, THREAD_SERIALIZED, MPI_THREAD_SERIALIZED)
__CONSTANT(int, THREAD_MULTIPLE, MPI_THREAD_MULTIPLE)
#undef __CONSTANT
inline void *const IN_PLACE = MPI_IN_PLACE;

inline void Init() { MPI_Init(0, 0); }
inline void Init(int &argc, char **&argv) { MPI_Init(&argc, &argv); }
inline int Init_thread(int wanted) { int given; MPI_Init_thread(0, 0, wanted, &given); return given; }
inline int Init_thread(int &, char **&, int wanted) { return Init_thread(wanted); }
inline void Finalize() { MPI_Finalize(); }
inline bool Is_initialized() { int flag; MPI_Initialized(&flag); return flag; }
inline bool Is_finalized() { int flag; MPI_Finalized(&flag); return flag; }
inline double Wtime() { return MPI_Wtime(); }
inline double Wtick() { return MPI_Wtick(); }
inline void Get_processor_name(char *name, int &length) { MPI_Get_processor_name(name, &length); }
inline Aint Get_address(const void *p) { Aint at; MPI_Get_address(p, &at); return at; }
inline void Compute_dims(int nodes, int n, int *sizes) { MPI_Dims_create(nodes, n, sizes); }
inline void Attach_buffer(void *buffer, int size) { MPI_Buffer_attach(buffer, size); }
inline int Detach_buffer(void *&buffer) { int size; MPI_Buffer_detach(&buffer, &size); return size; }
}
