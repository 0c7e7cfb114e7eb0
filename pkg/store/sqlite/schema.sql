-- {t} is the table's name. The records have a rowid, so that new ones are side by side whatever
-- their IDs. The first release made that table without one, and every statement works on both.
CREATE TABLE IF NOT EXISTS {t} (
	tenant TEXT NOT NULL, id INTEGER NOT NULL, created INTEGER NOT NULL, version INTEGER NOT NULL,
	format INTEGER NOT NULL, receipt TEXT NOT NULL, epitaph TEXT NOT NULL, key TEXT, tags TEXT NOT NULL, body TEXT,
	PRIMARY KEY (tenant, id)
);
CREATE UNIQUE INDEX IF NOT EXISTS {t}_keys ON {t} (tenant, key) WHERE key IS NOT NULL;
CREATE TABLE IF NOT EXISTS {t}_tags (
	tenant TEXT NOT NULL, tag TEXT NOT NULL, created INTEGER NOT NULL, id INTEGER NOT NULL,
	PRIMARY KEY (tenant, tag, created, id)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS {t}_counts (
	tenant TEXT NOT NULL, tag TEXT NOT NULL, n INTEGER NOT NULL,
	PRIMARY KEY (tenant, tag)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS {t}_tenants ON {t}_counts (tag);
