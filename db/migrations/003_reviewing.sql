ALTER TABLE invites ADD COLUMN label TEXT NOT NULL DEFAULT '';
ALTER TABLE invites ADD COLUMN expires INTEGER NOT NULL DEFAULT 0; -- 0 is never

-- Notes, viewpoints, tours and chat.
CREATE TABLE items (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  collection TEXT NOT NULL,
  invite TEXT NOT NULL, -- its author's; empty for the admin
  version INTEGER NOT NULL,
  document TEXT NOT NULL -- JSON, as the API gives it, less id and version
);
CREATE INDEX items_by_collection ON items (collection, id);

CREATE TABLE script_states (
  object INTEGER PRIMARY KEY,
  state TEXT NOT NULL -- JSON
);
