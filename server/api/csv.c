#include "server/api/csv.h"

#include <string.h>

void ff_csv_begin(ff_call *call) {
  if (ff_query_choice(call, "bom", "false|true", 0)) ff_buffer_text(&call->out, "\xef\xbb\xbf");
}

void ff_csv_text(ff_buffer *out, const char *text) {
  const char *first = text + strspn(text, " ");
  bool is_numeric =
      *text && text[strspn(text, "0123456789 .,:/-+eE%$()")] == '\0' && strpbrk(text, "0123456789");
  bool is_formula = (*first && strchr("=+-@\t\r\n", *first)) || strncmp(first, "＝", strlen("＝")) == 0;
  ff_buffer_text(out, is_numeric || is_formula ? ",\"'" : ",\"");
  for (; *text; text++) ff_buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
  ff_buffer_text(out, "\"");
}
