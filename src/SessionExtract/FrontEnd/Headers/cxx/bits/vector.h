#pragma once
#include <bits/algobase.h>

/* Whether copying, moving or destroying a T runs code of the program's own. */
template <class T> bool __builtin_moving_shows(T *);

namespace std {
/* Its storage grows in place, so that a loop of push_back is a loop of stores. */
template <class T> class __growing {
protected:
    T *__data = (T *)__vector_storage(this, sizeof(T));
    long __size = 0;
    /* It has room for this many elements, or for __size if that is more. */
    long __room = 0;
    static constexpr bool __is_plain = __is_trivially_copyable(T);

    /* Where the program could tell, the elements do move, when and how libstdc++ moves them. */
    bool __must_move(long n) const { return __builtin_moving_shows((T *)0) && n > __size && n > __room; }
    T *__fresh() { return (T *)__vector_storage(this, sizeof(T)); }
    void __move_to(T *fresh, long room)
    {
        constexpr bool is_safe = __is_nothrow_constructible(T, T &&);
        typedef conditional_t<is_safe || !__is_constructible(T, const T &), T &&, const T &> Source;
        for (long i = 0; i < __size; i++) {
            ::new ((void *)(fresh + i)) T((Source)__data[i]);
            if (is_safe) __data[i].~T();
        }
        if (!is_safe) for (long i = 0; i < __size; i++) __data[i].~T();
        free(__data);
        __data = fresh;
        __room = room;
    }
    void __need(long n, bool doubles = true)
    {
        if constexpr (!__is_plain && __is_constructible(T, T &&))
            if (__must_move(n)) __move_to(__fresh(), doubles && 2 * __size > n ? 2 * __size : n);
        __vector_may_move(__data, n > __size && n > __room);
    }
    void __truncate(long n)
    {
        if constexpr (!__is_trivially_destructible(T)) for (long i = n; i < __size; i++) __data[i].~T();
        __room = __size > __room ? __size : __room;
        __size = n;
    }
    void __append_copies(long n, const T &x)
    {
        __need(__size + n);
        if constexpr (__is_plain) __fill_copies(__data + __size, n, &x, sizeof(T));
        else for (long i = 0; i < n; i++) ::new ((void *)(__data + __size + i)) T(x);
        __size += n;
    }
    template <class I> void __append(I first, I last)
    {
        if constexpr (__copies_bytes<I, T *>) {
            __need(__size + (last - first));
            std::copy(first, last, __data + __size);
            __size += last - first;
        } else {
            if constexpr (__jumps<I>) __need(__size + (last - first));
            __EACH(first, last) emplace_back(*first);
        }
    }
    /* Brings the elements from an index on to an earlier place. */
    T *__bring(long from, const T *place)
    {
        long at = place - __data, n = __size - from;
        if (at != from) {
            __growing moved;
            for (long i = 0; i < n; i++) moved.emplace_back((T &&)__data[from + i]);
            std::move_backward(__data + at, __data + from, __data + __size);
            std::move(moved.__data, moved.__data + n, __data + at);
        }
        return __data + at;
    }
public:
    T *data() { return __data; }
    const T *data() const { return __data; }
    size_t size() const { return __size; }
    __CONTIGUOUS(T)
    __COMPARED_BY_ELEMENTS(__growing)

    __growing() {}
    explicit __growing(size_t n)
    {
        __check_length(n);
        if constexpr (!__is_trivial(T)) for (long i = 0; i < (long)n; i++) ::new ((void *)(__data + i)) T();
        __size = n;
    }
    __growing(size_t n, const T &x) { __check_length(n); __append_copies(n, x); }
    template <class I, class = __if_iterator<I>> __growing(I first, I last) { __append(first, last); }
    __growing(initializer_list<T> all) { __append(all.begin(), all.end()); }
    __growing(const __growing &other) { __append(other.begin(), other.end()); }
    __growing(__growing &&other) noexcept { swap(other); }
    ~__growing()
    {
        if constexpr (!__is_trivially_destructible(T)) for (long i = 0; i < __size; i++) __data[i].~T();
        free(__data);
    }
    __growing &operator=(const __growing &other)
    {
        if constexpr (__is_plain) { __need(other.__size); std::copy(other.begin(), other.end(), __data);
            __truncate(other.__size); }
        else if (this != &other) {
            long shared = __size < other.__size ? __size : other.__size;
            std::copy(other.begin(), other.begin() + shared, __data);
            __truncate(shared);
            __append(other.begin() + shared, other.end());
        }
        return *this;
    }
    __growing &operator=(__growing &&other) noexcept
    { __growing taken((__growing &&)other); swap(taken); return *this; }
    void swap(__growing &other)
    {
        T *data = __data; long size = __size, room = __room;
        __data = other.__data; __size = other.__size; __room = other.__room;
        other.__data = data; other.__size = size; other.__room = room;
        __vector_adopts(__data, this);
        __vector_adopts(data, &other);
    }

    void assign(size_t n, const T &x) { __check_length(n); T kept(x); clear(); __append_copies(n, kept); }
    template <class I, class = __if_iterator<I>> void assign(I first, I last) { clear(); __append(first, last); }
    void assign(initializer_list<T> all) { assign(all.begin(), all.end()); }
    void clear() { __truncate(0); }
    size_t capacity() const { return __size > __room ? __size : __room; }
    void reserve(size_t n) { __check_length(n); __need(n, false); __room = (long)n > __room ? (long)n : __room; }
    void shrink_to_fit() { __vector_may_move(__data, __room > __size); __room = 0; }
    void resize(size_t count)
    {
        long n = count;
        if constexpr (__is_trivial(T)) resize(count, T());
        else {
            __check_length(n);
            __need(n);
            for (long i = __size; i < n; i++) ::new ((void *)(__data + i)) T();
            __truncate(n);
        }
    }
    void resize(size_t count, const T &x)
    {
        long n = count;
        __check_length(n);
        __need(n);
        if constexpr (__is_plain) __fill_copies(__data + __size, n - __size, &x, sizeof(T));
        else for (long i = __size; i < n; i++) ::new ((void *)(__data + i)) T(x);
        __truncate(n);
    }

    template <class... A> T &emplace_back(A &&...a)
    {
        if constexpr (!__is_plain)
            if (__must_move(__size + 1)) {
                T *fresh = __fresh();
                ::new ((void *)(fresh + __size)) T((A &&)a...);
                __move_to(fresh, __size ? 2 * __size : 1);
                return __data[__size++];
            }
        __vector_may_move(__data, __size >= __room);
        ::new ((void *)(__data + __size)) T((A &&)a...);
        return __data[__size++];
    }
    void push_back(__in<T> x)
    {
        if constexpr (!__is_scalar(T)) emplace_back(x);
        else { __vector_may_move(__data, __size >= __room); __data[__size] = x; __size++; }
    }
    template <class U = T, class = enable_if_t<!__is_scalar(U)>> void push_back(type_identity_t<U> &&x)
    { emplace_back((T &&)x); }
    void pop_back() { __truncate(__size - 1); }
    template <class... A> T *emplace(const T *at, A &&...a)
    { emplace_back((A &&)a...); return __bring(__size - 1, at); }
    T *insert(const T *at, const T &x) { return emplace(at, x); }
    T *insert(const T *at, T &&x) { return emplace(at, (T &&)x); }
    T *insert(const T *at, size_t n, const T &x)
    { long from = __size; __append_copies(n, x); return __bring(from, at); }
    template <class I, class = __if_iterator<I>> T *insert(const T *at, I first, I last)
    { long from = __size; __append(first, last); return __bring(from, at); }
    T *insert(const T *at, initializer_list<T> all) { return insert(at, all.begin(), all.end()); }
    T *erase(const T *first, const T *last)
    {
        if (first != last) { std::move((T *)last, end(), (T *)first); __truncate(__size - (last - first)); }
        return (T *)first;
    }
    T *erase(const T *at) { return erase(at, at + 1); }
};
}
