/* The algorithms that come with every container. */
#pragma once
#include <bits/errors.h>
#include <iterator>
#include <new>

namespace std {
template <class T> struct allocator {
    typedef T value_type;
    allocator() = default;
    template <class U> allocator(const allocator<U> &) {}
    T *allocate(size_t n) { return (T *)malloc(n * sizeof(T)); }
    void deallocate(T *p, size_t) { free(p); }
};

template <class T> using __if_scalar = enable_if_t<__is_scalar(T), T>;
template <class T> using __if_object = enable_if_t<!__is_scalar(T), const T &>;
template <class T> constexpr __if_scalar<T> min(T a, T b) { return b < a ? b : a; }
template <class T> constexpr __if_scalar<T> max(T a, T b) { return a < b ? b : a; }
template <class T> constexpr __if_object<T> min(const T &a, const T &b) { return b < a ? b : a; }
template <class T> constexpr __if_object<T> max(const T &a, const T &b) { return a < b ? b : a; }
template <class T, class C> constexpr const T &min(const T &a, const T &b, C less) { return less(b, a) ? b : a; }
template <class T, class C> constexpr const T &max(const T &a, const T &b, C less) { return less(a, b) ? b : a; }

template <class I, class O> constexpr bool __copies_bytes = false;
template <class T> constexpr bool __copies_bytes<T *, T *> = __is_trivially_copyable(T);
template <class T> constexpr bool __copies_bytes<const T *, T *> = __is_trivially_copyable(T);

/* Counts its passes where it can, since a later stage has a formula for a counted loop. */
#define __EACH(first, last) \
    for (long __left = std::__passes(first, last); __jumps<decltype(first)> ? __left > 0 : first != last; \
        --__left, ++first)
template <class I> long __passes(I first, I last) { if constexpr (__jumps<I>) return last - first; else return 0; }

template <class I, class O> O copy(I first, I last, O to)
{
    if constexpr (__copies_bytes<I, O>) { memmove(to, first, (const char *)last - (const char *)first);
        return to + (last - first); }
    else { __EACH(first, last) { *to = *first; ++to; } return to; }
}
template <class I, class O> O move(I first, I last, O to)
{
    if constexpr (__copies_bytes<I, O>) return std::copy(first, last, to);
    else { __EACH(first, last) { *to = std::move(*first); ++to; } return to; }
}
template <class I, class O> O copy_backward(I first, I last, O to) { while (first != last) *--to = *--last; return to; }
template <class I, class O> O move_backward(I first, I last, O to)
{
    if constexpr (__copies_bytes<I, O>) { std::copy(first, last, to - (last - first)); return to - (last - first); }
    else { while (first != last) *--to = std::move(*--last); return to; }
}
template <class O, class N, class T> O fill_n(O to, N count, const T &value)
{
    long n = count > 0 ? count : 0;
    if constexpr (__is_pointer(O) && __is_scalar(remove_pointer_t<O>)) {
        remove_pointer_t<O> each = value;
        __fill_copies(to, n, &each, sizeof each);
        return to + n;
    } else { for (long i = 0; i < n; i++) { *to = value; ++to; } return to; }
}
template <class I, class T> void fill(I first, I last, const T &value)
{ std::fill_n(first, std::distance(first, last), value); }
template <class I, class J, class E = equal_to<>, class = enable_if_t<!__is_same(E, J)>>
bool equal(I first, I last, J other, E same = E())
{ __EACH(first, last) { if (!same(*first, *other)) return false; ++other; } return true; }
template <class I, class J> bool equal(I first, I last, J other, J end)
{ return std::distance(first, last) == std::distance(other, end) && std::equal(first, last, other); }
template <class I, class J> bool lexicographical_compare(I a, I a_end, J b, J b_end)
{
    for (; a != a_end && b != b_end; ++a, ++b) { if (*a < *b) return true; if (*b < *a) return false; }
    return b != b_end;
}
template <class I, class J> void iter_swap(I a, J b) { swap(*a, *b); }
template <class I, class T, class C = less<>> I lower_bound(I first, I last, const T &x, C before = C())
{ __EACH(first, last) if (!before(*first, x)) break; return first; }
}
