#include "check.h"
#include <algorithm>
#include <any>
#include <bitset>
#include <functional>
#include <iterator>
#include <list>
#include <numeric>
#include <sstream>
#include <valarray>
#include <variant>
#include <vector>
using namespace std;

struct Noisy { int n; ~Noisy() { note(n); } };
struct Scale { int by; int apply(int x, int plus) const { return by * x + plus; } };
template <class C> int digits(const C &all) { int n = 0; for (int x : all) n = 10 * n + x; return n; }

static void alternatives()
{
    variant<int, double, Noisy> v = 2.5;
    CHECK(v.index() == 1 && holds_alternative<double>(v) && get<double>(v) == 2.5 && !get_if<int>(&v));
    v = 7;
    CHECK(visit([](auto &x) { return sizeof x; }, v) == sizeof(int) && get<0>(v) == 7);
    try { get<double>(v); CHECK(false); } catch (const bad_variant_access &) {}
    { variant<int, Noisy> held = Noisy{3}; taken(); }
    CHECK(taken() == 3);
    any a = 4;
    CHECK(any_cast<int>(a) == 4 && !any_cast<long>(&a));
}

static void sequences()
{
    vector<int> v{1, 3, 2};
    CHECK(next_permutation(v.begin(), v.end()) && digits(v) == 213);
    make_heap(v.begin(), v.end());
    pop_heap(v.begin(), v.end());
    CHECK(v.back() == 3 && v.front() == 2);
    v = {1, 2, 3, 4};
    CHECK(*stable_partition(v.begin(), v.end(), [](int x) { return x % 2 == 0; }) == 1 && digits(v) == 2413);
    CHECK(transform_reduce(v.begin(), v.end(), 0, plus<>(), [](int x) { return x * x; }) == 30);
    list<int> l(make_move_iterator(v.begin()), make_move_iterator(v.end()));
    l.reverse();
    CHECK(digits(l) == 3142);
    l.sort();
    CHECK(digits(l) == 1234);
    valarray<int> a{1, 2, 3};
    valarray<int> b = 2 * a + a;
    CHECK(b.sum() == 18 && b.max() == 9);
    CHECK(bitset<4>(5).flip(1).to_ulong() == 7 && bitset<4>(5).count() == 2);
}

static void run()
{
    alternatives();
    sequences();
    Scale twice{2};
    CHECK(bind(&Scale::apply, &twice, placeholders::_1, 1)(5) == 11);
    istringstream in("4 5 6");
    CHECK(digits(vector<int>(istream_iterator<int>(in), istream_iterator<int>())) == 456);
    istringstream from("ab c");
    ostringstream to;
    to << from.rdbuf();
    CHECK(to.str() == "ab c");
}
