#pragma once
#include "server/api/call.h"

/* The asset that the path names, or NULL once the call has been refused. */
ff_asset *ff_named_asset(ff_call *call);
