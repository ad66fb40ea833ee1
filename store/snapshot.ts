import type { Database, Session } from './database.js';

/** Every query of `read` sees the database as it was at the first one. */
export function inSnapshot<T>(database: Database, read: (snapshot: Session) => Promise<T>): Promise<T> {
  return database.transaction(async (snapshot) => {
    await snapshot.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ');
    return read(snapshot);
  });
}
