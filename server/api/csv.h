/* CSV that is safe to open in a spreadsheet. */
#pragma once
#include "server/api/query.h"

/* Starts the answer with a byte-order mark if `bom` asks. Without one, Excel reads UTF-8 as a legacy code
 * page. */
void ff_csv_begin(ff_call *call);
/* A comma and a cell: quoted always, and behind an apostrophe if a spreadsheet would take it for a formula, a
 * number or a date. */
void ff_csv_text(ff_buffer *out, const char *text);
