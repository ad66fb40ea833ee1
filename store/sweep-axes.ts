import type { Session } from './database.js';

export interface InstanceRow {
  readonly name: string;
  readonly id: string;
  readonly hasModel: boolean;
  readonly family: string | null;
  readonly parameters: Readonly<Record<string, unknown>>;
}

/** Raw SQL, because a sweep can have tens of thousands of instances and the page waits for them. */
export function readSweepInstances({ query }: Session, sweepId: number): Promise<InstanceRow[]> {
  return query<InstanceRow>(
    `SELECT s.name, s.instance_id AS id, i.artifact IS NOT NULL AS "hasModel", s.family, s.parameters
     FROM sweep_instances s JOIN instances i ON i.id = s.instance_id WHERE s.sweep_id = $1`,
    [sweepId],
  );
}

/** A solver or a reformulation, as the sweep file lists it. */
export interface EntryRow {
  readonly axis: 'solver' | 'reformulation';
  readonly name: string;
  readonly label: string | null;
  readonly position: number;
  readonly options: Readonly<Record<string, unknown>>;
  /** The built-in solver or the command that a solver's entry runs; null for other entries. */
  readonly program: string | null;
}

export function readSweepEntries({ query }: Session, sweepId: number): Promise<EntryRow[]> {
  return query<EntryRow>(
    `SELECT e.axis, e.name, e.label, e.position, e.options, coalesce(v.spec ->> 'command', v.spec ->> 'solver') AS program
     FROM sweep_entries e
     LEFT JOIN sweep_solvers s ON e.axis = 'solver' AND s.sweep_id = e.sweep_id AND s.name = e.name
     LEFT JOIN solvers v ON v.id = s.solver_id
     WHERE e.sweep_id = $1`,
    [sweepId],
  );
}
