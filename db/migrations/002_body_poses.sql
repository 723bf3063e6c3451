-- Where each dynamic or scripted object last was.
-- A row counts only while its object is still at that version, so an edit wins.
CREATE TABLE body_poses (
  object INTEGER PRIMARY KEY REFERENCES objects ON DELETE CASCADE,
  version INTEGER NOT NULL,
  x REAL NOT NULL, y REAL NOT NULL, z REAL NOT NULL,
  rotation_x REAL NOT NULL, rotation_y REAL NOT NULL, rotation_z REAL NOT NULL, rotation_w REAL NOT NULL,
  velocity_x REAL NOT NULL, velocity_y REAL NOT NULL, velocity_z REAL NOT NULL,
  spin_x REAL NOT NULL, spin_y REAL NOT NULL, spin_z REAL NOT NULL,
  asleep INTEGER NOT NULL
);
