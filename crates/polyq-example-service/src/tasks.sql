CREATE TABLE tasks (
    id INTEGER PRIMARY KEY,
    tenant INTEGER NOT NULL,
    title TEXT NOT NULL,
    status TEXT NOT NULL,
    priority INTEGER,
    due TEXT,
    tags TEXT NOT NULL,
    owner_id INTEGER,
    cost REAL NOT NULL
) STRICT;

CREATE INDEX tasks_by_status ON tasks (tenant, status);

INSERT INTO tasks VALUES
    (1, 1, 'Fix the login', 'open', 5, '2026-03-01', '["bug"]', 7, 800),
    (2, 1, 'Write the manual', 'open', 2, NULL, '["docs"]', 8, 1200),
    (3, 1, 'Renew the certificate', 'done', 4, '2026-01-15', '[]', 7, 90),
    (4, 1, 'Plan the next release', 'open', NULL, '2026-06-30', '[]', NULL, 0),
    (5, 1, 'Speed up the search', 'open', 3, '2026-02-10', '["bug", "speed"]', 8, 2500),
    (6, 2, 'Move the office', 'open', 5, '2026-04-01', '[]', 9, 30000);
