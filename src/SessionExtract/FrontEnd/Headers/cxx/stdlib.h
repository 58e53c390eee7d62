#pragma once
#include_next <stdlib.h>
extern "C++" {
#include <bits/abs.h>
using std::abs;
}
