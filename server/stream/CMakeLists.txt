add_library(ff_stream STATIC audience.c interest.c map_feed.c messages.c object_feed.c poses.c presence.c requests.c scan.c session.c state.c
            subjects.c)
target_link_libraries(ff_stream PUBLIC ff_api)
