/**
 * `node temporal-front.js CERTIFICATES PORT COMMAND...` runs Temporal, which listens on PORT, and passes on to it those
 * connections to descriptor 4 that bring the home's client certificate. Neither process outlives the other.
 */
import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import { readCertificates } from '../gateway/certificates.js';
import { createRelay } from '../gateway/relay.js';
import { tiedToThisProcess } from './launch.js';

const [LOCK, LISTENER] = [3, 4];

const [certificates = '', port = '', ...command] = process.argv.slice(2);
const [program = '', ...args] = tiedToThisProcess('SIGKILL', command);

createRelay(readCertificates(certificates), {
  h2: () => connect({ port: Number(port), host: '127.0.0.1', noDelay: true }),
}).listen({ fd: LISTENER, backlog: 4096 });

const server = spawn(program, args, { stdio: ['ignore', 'inherit', 'inherit', LOCK] });
server.once('exit', (code) => process.exit(code ?? 1));
// A graceful stop takes a second, and all that the server has acknowledged is in its database already.
process.on('SIGTERM', () => server.kill('SIGKILL'));
