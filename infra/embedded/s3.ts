import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { tiedToThisProcess } from './launch.js';
import type { Server } from './server.js';

export const S3_BUCKET = 'hullsweep';

export const bucketFolder = (home: string): string => join(home, 's3', S3_BUCKET);

/** rclone, serving plain files. */
export const s3: Server = {
  setUp: ({ home }) => join(home, 'stack', 's3.lock'),
  prepare({ home, secrets, port, program }) {
    const folder = join(home, 's3');
    mkdirSync(bucketFolder(home), { recursive: true, mode: 0o700 });
    return {
      command: tiedToThisProcess('SIGKILL', [
        program,
        'serve',
        's3',
        folder,
        '--addr',
        `127.0.0.1:${port}`,
        '--config',
        '/dev/null',
        // Else each new key is compared with every name in its folder, and a large sweep takes quadratic time.
        '--no-unicode-normalization',
      ]),
      env: { RCLONE_AUTH_KEY: `"${secrets.s3Key},${secrets.s3Secret}"`, HOME: home },
    };
  },
  readyText: /Starting s3 server/,
  stopSignal: 'SIGTERM',
};
