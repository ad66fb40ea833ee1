import { randomUUID } from 'node:crypto';
import { setImmediate as letPutsProceed } from 'node:timers/promises';
import { readInstance } from '../../gdp/instance.js';
import type { Sense } from '../../gdp/model.js';
import { modelText } from '../../gdp/write-model.js';
import type { Artifact, ArtifactStore } from '../../store/artifacts.js';
import type { Database } from '../../store/database.js';
import type { FamilyInstance, PlannedInstance } from '../../sweep/definition.js';
import { InputError } from '../../support/errors.js';
import { canonicalJson } from '../../support/hash.js';
import { readUserFile } from '../../support/text-file.js';

interface Content {
  readonly id: string;
  readonly sense: Sense;
  readonly fileName: string;
  readonly bytes: Uint8Array;
}

const PUTS_AT_ONCE = 8;

const recipeOf = ({ family, values }: FamilyInstance): string => `${family.name} ${canonicalJson(values)}`;

function contentOf(instance: PlannedInstance): Content {
  const [fileName, bytes] =
    'family' in instance
      ? ['model.json', Buffer.from(modelText(instance.family.generate(instance.values), 'json'))]
      : [`model${/\.\w+(\.gz)?$/i.exec(instance.file)?.[0].toLowerCase()}`, readUserFile(instance.file)];
  const { hash, sense } = readInstance(bytes, 'file' in instance ? instance.file : fileName);
  if ('file' in instance && hash !== instance.hash)
    throw new InputError({
      file: instance.file,
      cause: 'it changed while the sweep was being read; run again',
    });
  return { id: hash, sense, fileName, bytes };
}

/** Puts in the store the models that it lacks, and gives each instance's id. */
export async function storeInstances(
  query: Database['query'],
  artifacts: ArtifactStore,
  instances: readonly PlannedInstance[],
  signal?: AbortSignal,
): Promise<string[]> {
  const keyOf = (instance: PlannedInstance): string =>
    'family' in instance ? recipeOf(instance) : instance.hash;
  const known = await query<{ key: string; id: string }>(
    `SELECT id AS key, instance_id AS id FROM recipes WHERE id = ANY($1)
     UNION ALL SELECT id, id FROM instances WHERE id = ANY($1) AND artifact IS NOT NULL`,
    [instances.map(keyOf)],
  );
  const ids = new Map(known.map(({ key, id }) => [key, id]));
  const added: { id: string; sense: Sense; artifact: Artifact }[] = [];
  const recipes: { id: string; instance_id: string }[] = [];
  let puts: Promise<void>[] = [];
  for (const instance of instances) {
    signal?.throwIfAborted();
    if (ids.has(keyOf(instance))) continue;
    const { id, sense, fileName, bytes } = contentOf(instance);
    ids.set(keyOf(instance), id);
    if ('family' in instance) recipes.push({ id: recipeOf(instance), instance_id: id });
    const put = artifacts
      .put(`instances/${id}-${randomUUID().slice(0, 8)}`, fileName, bytes)
      .then((artifact) => void added.push({ id, sense, artifact }));
    // Awaited below; until then a failure must not count as unhandled.
    put.catch(() => undefined);
    if (puts.push(put) < PUTS_AT_ONCE) await letPutsProceed();
    else puts = await Promise.all(puts).then(() => []);
  }
  await Promise.all(puts);
  const kept = await query<{ key: string }>(
    `INSERT INTO instances SELECT * FROM json_populate_recordset(null::instances, $1) ON CONFLICT DO NOTHING RETURNING artifact ->> 'key' AS key`,
    [JSON.stringify(added)],
  );
  // A generated model may turn out to be one that a file has already brought.
  const keptKeys = new Set(kept.map(({ key }) => key));
  for (const { artifact } of added) if (!keptKeys.has(artifact.key)) await artifacts.remove(artifact.key);
  await query('INSERT INTO recipes SELECT * FROM json_populate_recordset(null::recipes, $1)', [
    JSON.stringify(recipes),
  ]);
  return instances.map((instance) => ids.get(keyOf(instance)) as string);
}
