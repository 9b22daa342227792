-- A database at version 1. Never change this file.
BEGIN TRANSACTION;
CREATE TABLE articles (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    author_id   INTEGER NOT NULL REFERENCES users,
    slug        TEXT NOT NULL UNIQUE,
    title       TEXT NOT NULL,
    description TEXT NOT NULL,
    body        TEXT NOT NULL,
    created_at  TIMESTAMP NOT NULL,
    updated_at  TIMESTAMP NOT NULL
);
INSERT INTO "articles" VALUES(1,1,'version-1-rex26irski','Version 1','It''s frozen','Größe: 1','2026-12-20 07:34:14.390921+00:00','2026-12-20 07:34:14.390921+00:00');
CREATE TABLE comments (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
    author_id  INTEGER NOT NULL REFERENCES users,
    body       TEXT NOT NULL,
    created_at TIMESTAMP NOT NULL
);
INSERT INTO "comments" VALUES(1,1,2,'A comment','2026-12-20 07:34:14.400685+00:00');
CREATE TABLE favorites (
    article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
    user_id    INTEGER NOT NULL REFERENCES users,
    PRIMARY KEY (article_id, user_id)
);
INSERT INTO "favorites" VALUES(1,2);
CREATE TABLE follows (
    follower_id INTEGER NOT NULL REFERENCES users,
    followed_id INTEGER NOT NULL REFERENCES users,
    PRIMARY KEY (follower_id, followed_id)
);
INSERT INTO "follows" VALUES(2,1);
CREATE TABLE migrations (version INTEGER PRIMARY KEY);
INSERT INTO "migrations" VALUES(1);
CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value BLOB NOT NULL
);
INSERT INTO "secrets" VALUES('token_key',X'8445F09601D868E986BCF874D6FC1C0BA868C4EF272DB53AB0E9CE8792DC1371');
CREATE TABLE tags (
    article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
    name       TEXT NOT NULL,
    place      INTEGER NOT NULL,
    PRIMARY KEY (article_id, name)
);
INSERT INTO "tags" VALUES(1,'sql',0);
INSERT INTO "tags" VALUES(1,'go',1);
CREATE TABLE users (
    id               INTEGER PRIMARY KEY AUTOINCREMENT,
    email            TEXT NOT NULL UNIQUE,
    username         TEXT NOT NULL UNIQUE,
    bio              TEXT,
    image            TEXT,
    password_hash    TEXT NOT NULL,
    password_version INTEGER NOT NULL DEFAULT 1
);
INSERT INTO "users" VALUES(1,'author@example.com','author','Writes.','https://example.com/author.png','$2a$12$VEPrRpuW/wrl.8kqs9Mhv.QTzZYzeqgutzLfV5RIwURwd5hrRMiHK',1);
INSERT INTO "users" VALUES(2,'reader@example.com','reader',NULL,NULL,'$2a$12$JSX1fj1iCMyBdjCDI955OOHzzzSDetbeOq.2BrElWy6sxbBLmaVf.',1);
CREATE INDEX articles_by_author ON articles (author_id, id);
CREATE INDEX tags_by_name ON tags (name, article_id);
CREATE INDEX favorites_by_user ON favorites (user_id, article_id);
CREATE INDEX comments_by_article ON comments (article_id, id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('users',2);
INSERT INTO "sqlite_sequence" VALUES('articles',1);
INSERT INTO "sqlite_sequence" VALUES('comments',1);
COMMIT;
