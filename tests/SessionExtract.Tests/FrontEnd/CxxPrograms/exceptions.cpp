#include "check.h"
#include <stdexcept>
#include <string>
#include <vector>

struct Guard { int id; ~Guard() { note(id + std::uncaught_exceptions()); } };
struct Fault : std::runtime_error { int code; Fault(int code) : runtime_error("fault"), code(code) {} };
struct Loud { ~Loud() { note(8); } };
struct Half { Guard first{1}; int second; Half(int n) : second(n ? throw Fault(n) : 0) {} ~Half() { note(9); } };
struct Calm { ~Calm() { try { throw 1; } catch (int) { note(3); } } };
int risky(int n) { Guard g{1}; if (n > 1) throw Fault(n); return n; }
int middle(int n) { Guard g{3}; return risky(n) + 1; }
int passes_on(int n) { try { return middle(n); } catch (int) { note(9); } catch (Fault &f) { f.code++; throw; } return 0; }
int whole_body(int n) try { return risky(n); } catch (...) { return -1; }

static void run()
{
    try { note(middle(1)); middle(2); note(9); } catch (const Fault &f) { note(f.code); }
    CHECK(taken() == 132242);
    try { passes_on(4); } catch (std::logic_error &) { note(9); } catch (std::exception &e) {
        CHECK(dynamic_cast<Fault &>(e).code == 5 && std::string(e.what()) == "fault");
    }
    CHECK(taken() == 24 && whole_body(3) == -1 && taken() == 2);
    try { Half h(3); } catch (Fault f) { note(f.code); }
    CHECK(taken() == 23);
    try { throw Loud(); } catch (...) { note(1); }
    CHECK(taken() == 18);
    try { Calm c; throw "text"; } catch (const char *s) { note(s[0] == 't'); }
    CHECK(taken() == 31);
    for (int i = 0; i < 3; i++) try { if (i == 1) throw i; note(5); } catch (int n) { note(n); continue; }
    CHECK(taken() == 515);
    try { try { throw 1; } catch (int) { throw 2.0; } } catch (double) { note(4); }
    try { std::vector<int>(2).at(2); } catch (std::out_of_range &) { note(6); }
    try { note(std::stoi("7")); std::stoi("x"); } catch (std::invalid_argument &) { note(1); }
    int (*pointer)(int) = risky;
    try { pointer(2); } catch (Fault &) { note(3); }
    CHECK(taken() == 467123);
}
