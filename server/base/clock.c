#include "server/base/clock.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

int64_t ff_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

ff_iso_time ff_format_time(int64_t time) {
  ff_iso_time iso = {""};
  time_t seconds = time / 1000;
  struct tm parts;
  size_t length = gmtime_r(&seconds, &parts) ? strftime(iso.text, sizeof iso.text, "%FT%T", &parts) : 0;
  snprintf(iso.text + length, sizeof iso.text - length, ".%03dZ", (int)(time % 1000));
  return iso;
}

static const char *parse_clock(const char *text, struct tm *parts, int *milliseconds) {
  text = strptime(text, "%H:%M", parts);
  if (text && *text == ':') text = strptime(text, ":%S", parts);
  if (text && *text == '.')
    for (int place = 100; isdigit((unsigned char)*++text); place /= 10)
      *milliseconds += (*text - '0') * place;
  return text;
}

bool ff_parse_time(const char *text, int64_t *time) {
  struct tm parts = {0}, zone = {0};
  int milliseconds = 0;
  text = strspn(text, "0123456789") == 4 ? strptime(text, "%Y-%m-%d", &parts) : NULL;
  if (text && (*text == 'T' || *text == ' ')) text = parse_clock(text + 1, &parts, &milliseconds);
  if (!text) return false;
  /* A plus sign that was not escaped in a URL arrives as a space. */
  char offset[8];
  if (snprintf(offset, sizeof offset, "%s", text) >= (int)sizeof offset) return false;
  if (*offset == ' ') *offset = '+';
  text = *offset ? strptime(offset, "%z", &zone) : offset;
  int day = parts.tm_mday;
  *time = ((int64_t)timegm(&parts) - zone.tm_gmtoff) * 1000 + milliseconds;
  return text && !*text && parts.tm_mday == day;
}
