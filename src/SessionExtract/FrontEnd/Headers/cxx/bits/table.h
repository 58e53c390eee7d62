#pragma once
#include <bits/algobase.h>

namespace std {
/* Stands for the order of an unordered container. */
template <class E> struct __unordered { E __same; };

/*
 * All the associative containers. Entries stay where they were added, and each search looks at them all: then a key
 * that is not known steers no address. The order is worked out as an iterator moves.
 */
template <class K, class V, class O, bool Multi> class __table {
protected:
    struct __entry { remove_const_t<V> __value; bool __present; };
    __entry *__entries = (__entry *)__vector_storage(nullptr, sizeof(__entry));
    long __used = 0, __size = 0;
    O __order;

    template <class E> static true_type __test(const __unordered<E> *);
    static false_type __test(const void *);
    static constexpr bool __is_unordered = decltype(__test((O *)nullptr))::value;
    static const K &__key_of(const V &x) { if constexpr (__is_same(V, const K)) return x; else return x.first; }
    const K &__key(long i) const { return __key_of(__entries[i].__value); }
    bool __matches(long i, const K &key) const
    {
        if (!__entries[i].__present) return false;
        if constexpr (__is_unordered) return __order.__same(__key(i), key);
        else if constexpr (__is_scalar(K) && __is_same(O, less<K>)) return __key(i) == key;
        else return !__order(__key(i), key) && !__order(key, __key(i));
    }
    long __find(const K &key) const
    {
        long found = -1;
        for (long i = __used - 1; i >= 0; i--) found = __matches(i, key) ? i : found;
        return found;
    }
    bool __precedes(long i, long j) const
    {
        if constexpr (!__is_unordered) return __order(__key(i), __key(j)) || (Multi && i < j && !__order(__key(j),
            __key(i)));
        else if constexpr (__is_pointer(K)) return __key(i) < __key(j);
        else return i > j;
    }
    /* The entry after or before another; -1 stands for the end. */
    long __beside(long from, bool forwards) const
    {
        if constexpr (__is_unordered) __rely_on("an unordered container yields its newest elements first");
        long best = -1;
        for (long i = 0; i < __used; i++)
            if (__entries[i].__present && i != from && (from < 0 || __precedes(from, i) == forwards)
                && (best < 0 || __precedes(i, best) == forwards))
                best = i;
        return best;
    }
    long __bound(const K &key, bool above) const
    {
        long best = -1;
        for (long i = 0; i < __used; i++)
            if (__entries[i].__present && (above ? __order(key, __key(i)) : !__order(__key(i), key))
                && (best < 0 || __precedes(i, best)))
                best = i;
        return best;
    }
    long __keep_next() { __entries[__used].__present = true; __size++; return __used++; }
    void __remove(long i)
    { typedef remove_const_t<V> U; __entries[i].__value.~U(); __entries[i].__present = false; __size--; }

    template <class T> struct __cursor : std::iterator<bidirectional_iterator_tag, remove_const_t<V>, ptrdiff_t, T *,
        T &> {
        const __table *__of; long __at;
        __cursor(const __table *of = nullptr, long at = -1) : __of(of), __at(at) {}
        operator __cursor<const V>() const { return {__of, __at}; }
        T &operator*() const { return __of->__entries[__at].__value; }
        T *operator->() const { return &**this; }
        __cursor &operator++() { __at = __of->__beside(__at, true); return *this; }
        __cursor &operator--() { __at = __of->__beside(__at, false); return *this; }
        __cursor operator++(int) { auto old = *this; ++*this; return old; }
        __cursor operator--(int) { auto old = *this; --*this; return old; }
        template <class U> bool operator==(const __cursor<U> &other) const { return __at == other.__at; }
        template <class U> bool operator!=(const __cursor<U> &other) const { return __at != other.__at; }
    };
    typedef remove_const_t<V> __value;
public:
    typedef K key_type; typedef __cursor<V> iterator; typedef __cursor<const V> const_iterator;
    iterator begin() const { return {this, __beside(-1, true)}; }
    iterator end() const { return {this, -1}; }
    size_t size() const { return __size; }
    __CONTAINER(__value)
    __COMPARED_BY_ELEMENTS(__table)

    __table() : __order() {}
    explicit __table(size_t) : __order() {}
    explicit __table(const O &order) : __order(order) {}
    template <class I, class = __if_iterator<I>> __table(I first, I last) : __order() { insert(first, last); }
    __table(initializer_list<__value> all) : __order() { insert(all.begin(), all.end()); }
    __table(const __table &other) : __order(other.__order)
    {
        for (long i = 0; i < other.__used; i++)
            if (other.__entries[i].__present) {
                ::new ((void *)&__entries[__used].__value) __value(other.__entries[i].__value);
                __keep_next();
            }
    }
    __table(__table &&other) noexcept : __order(other.__order) { swap(other); }
    ~__table() { clear(); free(__entries); }
    __table &operator=(__table other) { swap(other); return *this; }
    void swap(__table &o)
    { std::swap(__entries, o.__entries); std::swap(__used, o.__used); std::swap(__size, o.__size); }
    void clear()
    {
        if constexpr (!__is_trivially_destructible(V)) for (long i = 0; i < __used;
            i++) if (__entries[i].__present) __remove(i);
        __used = __size = 0;
    }
    void reserve(size_t) {}
    void rehash(size_t) {}
    void max_load_factor(float) {}
    O key_comp() const { return __order; }

    iterator find(const K &key) const { return {this, __find(key)}; }
    bool contains(const K &key) const { return __find(key) >= 0; }
    size_t count(const K &key) const
    {
        if constexpr (!Multi) return contains(key);
        else { long n = 0; for (long i = 0; i < __used; i++) n += __matches(i, key); return n; }
    }
    iterator lower_bound(const K &key) const { return {this, __bound(key, false)}; }
    iterator upper_bound(const K &key) const { return {this, __bound(key, true)}; }
    pair<iterator, iterator> equal_range(const K &key) const { return {lower_bound(key), upper_bound(key)}; }

    /* The entry is made in its place, and goes again if its key is taken. */
    template <class... A> auto emplace(A &&...a)
    {
        ::new ((void *)&__entries[__used].__value) __value((A &&)a...);
        long at = Multi ? -1 : __find(__key(__used));
        bool is_new = at < 0;
        if (is_new) at = __keep_next(); else __entries[__used].__value.~__value();
        if constexpr (Multi) return iterator(this, at); else return pair<iterator, bool>(iterator(this, at), is_new);
    }
    auto insert(const __value &x) { return emplace(x); }
    auto insert(__value &&x) { return emplace((__value &&)x); }
    iterator insert(const_iterator, const __value &x)
    { if constexpr (Multi) return insert(x); else return insert(x).first; }
    template <class... A> iterator emplace_hint(const_iterator at, A &&...a) { return insert(at, __value((A &&)a...)); }
    template <class I> void insert(I first, I last) { __EACH(first, last) emplace(*first); }
    void insert(initializer_list<__value> all) { insert(all.begin(), all.end()); }
    iterator erase(const_iterator at)
    { iterator after(this, __beside(at.__at, true)); __remove(at.__at); return after; }
    iterator erase(const_iterator first, const_iterator last)
    { while (first != last) first = erase(first); return {this, last.__at}; }
    size_t erase(const K &key)
    {
        long before = __size;
        K kept(key);
        for (long i = 0; i < __used; i++) if (__matches(i, kept)) __remove(i);
        return before - __size;
    }
};

template <class K, class T, class O> class __mapping : public __table<K, pair<const K, T>, O, false> {
    /* -1 if it had to be added. */
    template <class... A> long __find_or_add(const K &key, A &&...a)
    {
        long at = this->__find(key);
        if (at < 0) {
            ::new ((void *)&this->__entries[this->__used].__value.first) K(key);
            ::new ((void *)&this->__entries[this->__used].__value.second) T((A &&)a...);
            this->__keep_next();
        }
        return at;
    }
public:
    typedef T mapped_type;
    using __mapping::__table::__table;
    template <class... A> auto try_emplace(const K &key, A &&...a)
    {
        long at = __find_or_add(key, (A &&)a...);
        return pair<typename __mapping::iterator, bool>({this, at < 0 ? this->__used - 1 : at}, at < 0);
    }
    T &operator[](const K &key)
    { long at = __find_or_add(key); return this->__entries[at < 0 ? this->__used - 1 : at].__value.second; }
    T &at(const K &key) const
    {
        long at = this->__find(key);
        if (at < 0) throw out_of_range("at");
        return this->__entries[at].__value.second;
    }
    template <class U> void insert_or_assign(const K &key, U &&x) { (*this)[key] = (U &&)x; }
};
}
