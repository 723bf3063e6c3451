/* For proxy.c. */
#pragma once
#include "server/haptics/proxy.h"

/* Brings a ball of `radius` to rest, and sets its contacts. False, with nothing changed, if it would have to
 * go far or is inside something. */
bool ff_proxy_settle(ff_proxy *proxy, double radius, const ff_solids *near, ff_vec3 goal);
