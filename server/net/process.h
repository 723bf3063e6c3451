#pragma once

/* Readies the process for many sockets: ignores SIGPIPE and sets the limit on descriptors. */
void ff_net_prepare_process(void);
