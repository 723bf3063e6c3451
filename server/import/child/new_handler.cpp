// Assimp would catch std::bad_alloc and report a damaged file, so running out of memory ends the process
// first.
#include <new>
#include <unistd.h>

#include "server/import/exit_codes.h"

[[gnu::constructor]] static void exit_when_out_of_memory() {
  std::set_new_handler([] { _exit(FF_EXIT_OUT_OF_MEMORY); });
}
