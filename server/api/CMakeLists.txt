add_library(ff_api STATIC assets.c call.c clusters.c collections.c contacts.c heat.c history.c http_front.c invites.c items.c
            maps.c objects.c people.c query.c routes.c
            sweeps.c world_file.c worlds.c)
target_link_libraries(ff_api PUBLIC ff_world ff_net ff_import)
