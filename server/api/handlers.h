/* The handlers that routes.c names. */
#pragma once
#include "server/api/query.h"

ff_step ff_create_world, ff_list_worlds, ff_get_world, ff_patch_world, ff_delete_world, ff_get_stats,
    ff_step_world;
ff_step ff_create_invite, ff_list_invites, ff_get_invite, ff_delete_invite;
ff_step ff_create_asset, ff_list_assets, ff_get_asset, ff_get_model, ff_delete_asset;
ff_step ff_create_objects, ff_list_objects, ff_get_object, ff_patch_object, ff_delete_object;
ff_step ff_get_map, ff_get_script;
ff_step ff_list_people, ff_kick_person;
ff_step ff_create_item, ff_list_items, ff_get_item, ff_patch_item, ff_delete_item;
ff_step ff_run_sweeps;
ff_step ff_get_node, ff_patch_node;
ff_step ff_download_world, ff_upload_world;
ff_step ff_list_logged_contacts;
ff_step ff_list_clusters, ff_list_heat, ff_list_history;

#define FF_WORLD_PATH "/worlds/{name}"

/* The simulations' parts of the table, each in its folder's routes.c. They end with {0}. */
extern const ff_route FF_CROWD_ROUTES[], FF_WALK_ROUTES[], FF_EXERCISE_ROUTES[], FF_TISSUE_ROUTES[],
    FF_PATIENT_ROUTES[];

bool ff_check_upload(ff_call *call);
/* With the `ff_world_summary` that is the call's state. */
ff_step ff_answer_new_world;
/* The object that the path names, or NULL once the call has been refused. */
ff_object *ff_named_object(ff_call *call);
