add_library(ff_world STATIC appearance.c asset.c body_contacts.c body_spec.c dynamics.c handling.c
            clusters.c contact_log.c controls.c crowding.c directory.c edits.c fields.c learning.c
            load.c object.c occupants.c placing.c scene.c scene_index.c scripting.c settings.c
            shard.c store.c tick.c touching.c world.c)
target_link_libraries(ff_world PUBLIC ff_refine ff_bodies ff_scripts ff_db ff_json)
