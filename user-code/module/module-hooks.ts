/** Node's module hooks for a user's JavaScript reformulation. They run on a thread of their own. */
import { appendFileSync } from 'node:fs';
import type { InitializeHook, ResolveHook } from 'node:module';

export interface HookData {
  /** The URL of this hullsweep's library, which the module gets for `hullsweep` whatever its folder has installed. */
  readonly library: string;
  /** Each URL that the user's code imports is added to this file, one a line. */
  readonly importsFile: string;
}

let data: HookData;

export const initialize: InitializeHook<HookData> = (given) => void (data = given);

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === 'hullsweep') return { url: data.library, shortCircuit: true };
  const resolved = await next(specifier, context);
  if (resolved.url.startsWith('file:')) appendFileSync(data.importsFile, `${resolved.url}\n`);
  return resolved;
};
