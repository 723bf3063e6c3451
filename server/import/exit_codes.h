/* How footfall-import ends when it cannot reply. */
#pragma once

enum { FF_EXIT_OUT_OF_MEMORY = 70, FF_EXIT_UNCONFINED = 71 };
