add_library(ff_api STATIC assets.c call.c clusters.c contacts.c heat.c history.c http_front.c invites.c maps.c objects.c query.c routes.c
            sweeps.c worlds.c)
target_link_libraries(ff_api PUBLIC ff_world ff_net ff_import)
