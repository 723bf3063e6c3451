CREATE TABLE exercises (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  created INTEGER NOT NULL,
  definition TEXT NOT NULL -- JSON, as an owner reads it
);

CREATE TABLE attempts (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  exercise TEXT NOT NULL,
  person TEXT NOT NULL,
  name TEXT NOT NULL,
  avatar TEXT NOT NULL,
  live INTEGER NOT NULL,
  state TEXT NOT NULL,
  started INTEGER NOT NULL,
  updated INTEGER NOT NULL,
  samples INTEGER NOT NULL,
  lead_in INTEGER NOT NULL,
  passed INTEGER NOT NULL,
  accuracy REAL NOT NULL,
  score BLOB NOT NULL, -- 8 f64: the kind's measures, in the order of its JSON; blobs are little-endian
  targets BLOB NOT NULL -- as they lay for this attempt, each 3 f64 and a u64: high, low, clutter or lump
);
CREATE INDEX attempts_by_person ON attempts (person);
CREATE INDEX attempts_by_exercise ON attempts (exercise);

CREATE TABLE attempt_samples (
  attempt TEXT NOT NULL,
  first INTEGER NOT NULL, -- the index of the first of these
  samples BLOB NOT NULL, -- each f64 t, x, y, z; f32 roll, force; u32 seq; u16 buttons, hand
  PRIMARY KEY (attempt, first)
);
