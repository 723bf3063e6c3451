-- Times are milliseconds since 1970, in UTC. Tokens are stored as BLAKE2b-256 hashes, in hex.

CREATE TABLE world (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  settings TEXT NOT NULL, -- JSON, as the API takes it
  tick INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE invites (
  id TEXT PRIMARY KEY,
  token_hash TEXT NOT NULL UNIQUE,
  role TEXT NOT NULL,
  created INTEGER NOT NULL
);

CREATE TABLE assets (
  id TEXT PRIMARY KEY,
  description TEXT NOT NULL, -- JSON, as the API gives it
  -- The fineness to which scouts have finished the map; 0 until they have.
  settled_tolerance REAL NOT NULL DEFAULT 0,
  settled_radius REAL NOT NULL DEFAULT 0
);

CREATE TABLE asset_chunks (
  asset TEXT NOT NULL REFERENCES assets ON DELETE CASCADE,
  part TEXT NOT NULL, -- 'model': the GLB; 'triangles': nine little-endian floats each
  start INTEGER NOT NULL,
  bytes BLOB NOT NULL,
  PRIMARY KEY (asset, part, start)
);

-- Applied in order, an asset's patches give its learned map.
CREATE TABLE map_patches (
  asset TEXT NOT NULL REFERENCES assets ON DELETE CASCADE,
  version INTEGER NOT NULL,
  time INTEGER NOT NULL,
  pieces INTEGER NOT NULL,
  patch BLOB NOT NULL,
  PRIMARY KEY (asset, version)
);

CREATE TABLE objects (
  id INTEGER PRIMARY KEY AUTOINCREMENT, -- the API's id is 'o' and this
  version INTEGER NOT NULL,
  definition TEXT NOT NULL -- JSON, as the API takes it
);

-- Where each avatar last was, for resuming.
CREATE TABLE avatars (
  id TEXT PRIMARY KEY,
  resume_hash TEXT NOT NULL,
  x REAL NOT NULL, y REAL NOT NULL, z REAL NOT NULL,
  yaw REAL NOT NULL,
  seen INTEGER NOT NULL
) WITHOUT ROWID;

-- The log outlives the objects that it names.
CREATE TABLE contacts (
  id INTEGER PRIMARY KEY,
  time INTEGER NOT NULL,
  source TEXT NOT NULL,
  who TEXT NOT NULL,
  name TEXT NOT NULL,
  object INTEGER NOT NULL,
  object_name TEXT NOT NULL,
  x REAL NOT NULL, y REAL NOT NULL, z REAL NOT NULL,
  local_x REAL NOT NULL, local_y REAL NOT NULL, local_z REAL NOT NULL,
  normal_x REAL NOT NULL, normal_y REAL NOT NULL, normal_z REAL NOT NULL,
  gap REAL NOT NULL,
  ghost INTEGER NOT NULL,
  map_version INTEGER NOT NULL,
  cell_x INTEGER NOT NULL, cell_z INTEGER NOT NULL -- the floors of local_x and local_z
);
CREATE INDEX ghosts_by_cell ON contacts (object, cell_x, cell_z) WHERE ghost;
