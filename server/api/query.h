/* A call's query string and pages. Like fields, the first wrong parameter sets the call's error. */
#pragma once
#include "server/api/call.h"

/* Splits and decodes `text` in place. */
void ff_query_parse(ff_call *call, char *text);
/* Undoes percent escapes in place. False if the result is not text. */
bool ff_percent_decode(char *text, bool plus_is_space);

/* NULL if it is absent. */
const char *ff_query(const ff_call *call, const char *name);
void ff_query_refuse(ff_call *call, const char *name, const char *expected);
/* These return `otherwise` if it is absent. */
double ff_query_number(ff_call *call, const char *name, double low, double high, double otherwise);
uint64_t ff_query_whole(ff_call *call, const char *name, uint64_t low, uint64_t high, uint64_t otherwise);
/* `words` is like "a|b|c"; the result is the index. */
int ff_query_choice(ff_call *call, const char *name, const char *words, int otherwise);

typedef struct {
  uint64_t limit, cursor;
} ff_page;

ff_page ff_page_asked(ff_call *call);
void ff_page_open(ff_call *call);
/* `next` is the cursor of the following page, or 0 at the end. */
void ff_page_close(ff_call *call, uint64_t next);
/* Writes the asked page of `count` items, whose cursors are their indices. */
void ff_page_write(ff_call *call, ff_page page, size_t count,
                   void (*write)(ff_call *call, const void *items, size_t index), const void *items);
