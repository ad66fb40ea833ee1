import { EventEmitter } from 'node:events';

/** Tells this process that `hullsweep down` is stopping the stack of a home that it uses. */
export const downNotices = new EventEmitter<{ down: [home: string] }>().setMaxListeners(0);
