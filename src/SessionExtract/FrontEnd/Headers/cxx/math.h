#pragma once
#include_next <math.h>
#include <stdlib.h>
