#pragma once

/* One line on standard error, from any thread. Never pass it a token. */
void ff_log(const char *format, ...) __attribute__((format(printf, 1, 2)));
