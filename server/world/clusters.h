/* DBSCAN over the stored log: clusters of ghosts mark where to refine, and clusters of real contacts are hot
 * spots. */
#pragma once
#include "db/contacts.h"
#include "server/world/scene.h"
#include "server/world/settings.h"

typedef struct ff_world ff_world;

enum { FF_CLUSTER_SAMPLES = 12 };

typedef struct {
  uint64_t object, first_contact, last_contact;
  bool ghost;
  uint32_t contacts;
  ff_vec3 centre; /* all in the object's own frame */
  ff_box bounds;
  ff_vec3 samples[FF_CLUSTER_SAMPLES]; /* the newest contacts */
} ff_cluster;
typedef FF_LIST(ff_cluster) ff_clusters;

typedef struct {
  uint64_t object;
  ff_vec3 scale;
  ff_box fresh;       /* around its new ghosts */
  uint64_t first_new; /* the id of the oldest of them */
} ff_cluster_subject;
typedef FF_LIST(ff_cluster_subject) ff_cluster_subjects;

/* What a worker needs to know of the scene: every object, oldest first. */
ff_cluster_subjects ff_cluster_subjects_of(const ff_scene *scene);
/* Clusters the newest part of the log, less the scouts' contacts and bodies' real ones. For workers. */
void ff_find_clusters(ff_db *db, const ff_cluster_subjects *subjects, const ff_refinement *rules,
                      ff_clusters *out);
/* Whether any of a ghost cluster's samples is still on the object's collider. */
bool ff_cluster_is_open(const ff_cluster *cluster, const ff_object *object);

/* Given contacts that were just stored, has the map mended wherever their ghosts complete a cluster. */
void ff_clusters_notice(ff_world *world, const ff_contact *contacts, size_t count);
/* The same for the whole log, as when refinement is switched on. */
void ff_clusters_review(ff_world *world);
