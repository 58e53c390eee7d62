#pragma once
#include <stdio.h>
#include <stdlib.h>

void *memalign(size_t, size_t);
