-- Uploaded BVH clips.
CREATE TABLE walks (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  active INTEGER NOT NULL, -- at most one drives the figures
  description TEXT NOT NULL, -- JSON, as the API gives it, less id and active
  cycle TEXT NOT NULL, -- JSON; empty if the clip is no walk
  source BLOB NOT NULL
);
