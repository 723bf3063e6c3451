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
  score BLOB NOT NULL, -- an ff_score
  targets BLOB NOT NULL -- ff_targets, as they lay for this attempt
);
CREATE INDEX attempts_by_person ON attempts (person);
CREATE INDEX attempts_by_exercise ON attempts (exercise);

CREATE TABLE attempt_samples (
  attempt TEXT NOT NULL,
  first INTEGER NOT NULL, -- the index of the first of these
  samples BLOB NOT NULL, -- ff_samples
  PRIMARY KEY (attempt, first)
);
