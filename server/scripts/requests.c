/* The lines that host/wire.ts reads. */
#include "server/base/json_write.h"
#include "server/scripts/table.h"

static void end_line(ff_buffer *line, ff_buffer *out) {
  ff_json_close(line, '}');
  ff_buffer_add(out, line->bytes, line->size);
  ff_buffer_text(out, "\n");
  ff_buffer_free(line);
}

static ff_buffer begin_line(const char *type) {
  ff_buffer line = {0};
  ff_json_open(&line, NULL, '{');
  ff_json_string(&line, "type", type);
  return line;
}

static ff_buffer begin_line_about(const char *type, const ff_scripts *scripts, const ff_script *script) {
  ff_buffer line = begin_line(type);
  ff_json_number(&line, "slot", (double)(script - scripts->slots.items));
  return line;
}

static void write_pose(ff_buffer *line, ff_script *script) {
  ff_json_number(line, "placing", script->placing);
  ff_json_numbers(line, "position", script->position.at, 3);
  ff_json_numbers(line, "rotation", script->rotation.at, 4);
  script->placed = false;
}

void ff_scripts_write_person(ff_buffer *out, const char *key, const ff_script_person *person) {
  ff_json_open(out, key, '{');
  ff_json_string(out, "id", person->id);
  ff_json_string(out, "name", person->name);
  ff_json_numbers(out, "position", person->position.at, 3);
  ff_json_close(out, '}');
}

void ff_scripts_write_changes(ff_scripts *scripts, ff_buffer *out) {
  for (size_t i = 0; i < scripts->slots.count; i++) {
    ff_script *script = &scripts->slots.items[i];
    if (!script->unsent && (script->run || !script->hosted)) continue;
    ff_buffer line = begin_line_about(script->run ? "put" : "remove", scripts, script);
    if (script->run) {
      ff_json_number(&line, "run", script->run);
      ff_json_string(&line, "id", script->id);
      ff_json_string(&line, "name", script->name ? script->name : "");
      ff_json_string(&line, "source", script->source);
      ff_json_string(&line, "state", script->state);
      write_pose(&line, script);
    }
    end_line(&line, out);
    script->hosted = script->run != 0;
    script->unsent = false;
  }
  ff_buffer line = begin_line("sync");
  end_line(&line, out);
}

void ff_scripts_write_tick(ff_scripts *scripts, const ff_script_person *people, size_t count,
                           ff_buffer *out) {
  for (size_t i = 0; i < scripts->slots.count; i++) {
    ff_script *script = &scripts->slots.items[i];
    if (script->placed) {
      ff_buffer line = begin_line_about("place", scripts, script);
      write_pose(&line, script);
      end_line(&line, out);
    }
    if (script->event_count) {
      ff_buffer line = begin_line_about("events", scripts, script);
      ff_json_close(&script->events, ']');
      ff_json_raw(&line, "events", script->events.bytes);
      end_line(&line, out);
      ff_buffer_clear(&script->events);
      script->event_count = 0;
    }
  }
  ff_buffer line = begin_line("tick");
  ff_json_number(&line, "seconds", scripts->seconds);
  if (scripts->wants_people) {
    ff_json_open(&line, "people", '[');
    for (size_t i = 0; i < count; i++) ff_scripts_write_person(&line, NULL, &people[i]);
    ff_json_close(&line, ']');
  }
  end_line(&line, out);
}
