#include "check.h"
#include <chrono>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <tuple>
using namespace std;

struct Base { virtual ~Base() { note(1); } virtual int get() { return 1; } };
struct Derived : Base { int n; Derived(int n) : n(n) {} ~Derived() { note(2); } int get() override { return n; } };
struct Node { int n; unique_ptr<Node> next; };
ostream &operator<<(ostream &out, const Derived &d) { return out << '<' << d.n << '>'; }
int plus_one(int n) { return n + 1; }

static void run()
{
    string s = "ab";
    s += 'c';
    s = s + "-" + to_string(42);
    CHECK(s == "abc-42" && s.size() == 6 && s.find('-') == 3 && s.find("zz") == string::npos && s[1] == 'b');
    CHECK(stoi(s.substr(4)) == 42 && s.rfind("bc") == 1 && s < "b" && s.insert(1, "x").erase(3, 2) == "axb42");
    ostringstream out;
    out << "n=" << 12 << Derived(3) << endl;
    CHECK(out.str() == "n=12<3>\n" && taken() == 21);
    istringstream in("7 word 2.5,rest");
    int n;
    string word, rest;
    double real;
    in >> n >> word >> real;
    getline(in, rest);
    CHECK(n == 7 && word == "word" && real == 2.5 && rest == ",rest" && in && !(in >> n));

    { unique_ptr<Base> p = make_unique<Derived>(5), q = std::move(p); CHECK(!p && q->get() == 5); }
    CHECK(taken() == 21);
    {
        shared_ptr<Base> p = make_shared<Derived>(6);
        weak_ptr<Base> weak = p;
        { auto q = dynamic_pointer_cast<Derived>(p); CHECK(p.use_count() == 2 && q->n == 6); }
        p.reset();
        CHECK(taken() == 21 && weak.expired() && p == nullptr);
    }
    Node head{1, make_unique<Node>(Node{2, nullptr})};
    auto numbers = make_unique<int[]>(3);
    CHECK(head.next->n == 2 && numbers[2] == 0);

    function<int(int)> f = plus_one, g = [&](int x) { return x * head.n * 3; }, none;
    none = g;
    CHECK(f(1) == 2 && none(2) == 6);
    auto t = make_tuple(1, 2.5, string("x"));
    tie(n, real, ignore) = t;
    auto [one, half, letter] = t;
    CHECK(n == 1 && get<2>(t) == "x" && one == 1 && make_tuple(1, 2) < make_tuple(1, 3));
    optional<string> maybe;
    CHECK(!maybe && (maybe = "y", *maybe == "y"));
    CHECK(numeric_limits<int>::max() == 2147483647 && numeric_limits<short>::min() == -32768 && abs(-2.5) == 2.5);
    CHECK(sqrt(16) == 4 && pow(2, 3) == 8 && (complex<double>(1, 2) * complex<double>(0, 1)).real() == -2);
    CHECK(chrono::duration_cast<chrono::milliseconds>(2s + 5ms).count() == 2005);
}
