#pragma once

/* `footfall bots`: the load generator. `argv[0]` is "bots". Returns the exit status. */
int ff_bots_main(int argc, char **argv);
