#pragma once
#include <stdbool.h>
#include <stddef.h>

/* The length of the UTF-8 character at `text`, or 0 if it is not well formed. */
size_t ff_utf8_length(const char *text, size_t available);
bool ff_utf8_valid(const char *text, size_t size);
