#include "check.h"

struct Shape {
    int id = 1;
    Shape() { note(kind()); }
    virtual ~Shape() { note(kind()); }
    virtual int kind() const { return 1; }
    virtual int area() const = 0;
    virtual int operator()(int x) { return x; }
    virtual Shape *self() { return this; }
};
struct Named { int letter = 5; virtual ~Named() = default; virtual int name() { return letter; } };
struct Square : Named, Shape {
    int side;
    Square(int side) : side(side) {}
    ~Square() { note(2); }
    int kind() const override { return 2; }
    int area() const override { return side * side; }
    int operator()(int x) override { return x + side; }
    Square *self() override { return this; }
};
struct Cube final : Square {
    using Square::Square;
    int area() const override { return 6 * Square::area(); }
    int name() override { return letter + side; }
};
template <class T> struct Counted { int twice() { return 2 * static_cast<T *>(this)->value; } };
struct Four : Counted<Four> { int value = 4; };

static void run()
{
    Shape *shapes[] = {new Square(3), new Cube(2)};
    CHECK(taken() == 11);
    CHECK(shapes[0]->area() == 9 && shapes[1]->area() == 24 && shapes[1]->kind() == 2 && shapes[1]->Shape::kind() == 1);
    CHECK((*shapes[0])(1) == 4 && shapes[0]->self() == shapes[0] && shapes[0]->id == 1);
    CHECK(!dynamic_cast<Cube *>(shapes[0]) && dynamic_cast<Cube *>(shapes[1])->side == 2);
    CHECK(dynamic_cast<Named *>(shapes[0])->name() == 5 && dynamic_cast<Named &>(*shapes[1]).name() == 7);
    CHECK(static_cast<Square *>(shapes[0])->side == 3 && (Shape *)(Square *)nullptr == nullptr);
    int (Shape::*method)() const = &Shape::area;
    CHECK((shapes[1]->*method)() == 24 && Four().twice() == 8);
    for (Shape *each : shapes) delete each;
    CHECK(taken() == 2121);
}
