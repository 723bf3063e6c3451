CREATE TABLE crowds (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  definition TEXT NOT NULL, -- JSON, as the API takes it
  step INTEGER NOT NULL DEFAULT 0, -- its latest frame, on the clock that the world's crowds share
  frame INTEGER NOT NULL DEFAULT 0, -- the same, counted from its start
  released INTEGER NOT NULL DEFAULT 0,
  arrived INTEGER NOT NULL DEFAULT 0,
  samples INTEGER NOT NULL DEFAULT 0, -- rows of trajectory recorded
  truncated INTEGER NOT NULL DEFAULT 0,
  walkers BLOB NOT NULL DEFAULT x'' -- a track's frame of those who are walking
);

-- Trajectories, a second to a row. Each can be decoded alone.
CREATE TABLE crowd_tracks (
  crowd INTEGER NOT NULL,
  frame INTEGER NOT NULL, -- the first
  step INTEGER NOT NULL, -- of the first frame
  frames INTEGER NOT NULL,
  released INTEGER NOT NULL, -- by the last frame
  arrived INTEGER NOT NULL,
  bytes BLOB NOT NULL,
  PRIMARY KEY (crowd, frame)
);
CREATE INDEX crowd_tracks_by_step ON crowd_tracks (step);
