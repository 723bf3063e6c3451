#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

/* Reads the tissues that an upload's patient.json lists, with the job's `unit` and `up` applied. */
void ff_read_patient(const ff_upload *upload, ff_scene *scene);
