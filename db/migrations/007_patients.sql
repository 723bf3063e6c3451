-- A patient's asset has two more parts in asset_chunks: 'anatomy', its tissues, and 'rig', its preparation.

-- Each patient's latest relaxed shape. It counts only while `pose` is still its object's asset and pose.
-- There is no foreign key, since every edit replaces the object's row.
CREATE TABLE relaxed_shapes (
  object INTEGER NOT NULL,
  start INTEGER NOT NULL,
  pose BLOB NOT NULL,
  positions BLOB NOT NULL, -- little-endian floats, three to a vertex, from byte `start`
  PRIMARY KEY (object, start)
);
