// What another account tries on the ports that it is given, as `node stranger.mjs PORT...`. It prints what it got.
/* global fetch, AbortSignal */
import { Buffer } from 'node:buffer';
import { connect } from 'node:http2';

// Root starts it, since the other account may not be able to reach this file or this Node.
process.setgroups([]);
process.setgid(65534);
process.setuid(65534);

const TEMPORAL = '/temporal.api.';
/** A gRPC message whose first field is the text "default". */
const NAMESPACE = Buffer.from([0, 0, 0, 0, 9, 10, 7, ...Buffer.from('default')]);

function call(url, path) {
  return new Promise((resolve) => {
    const session = connect(url, { rejectUnauthorized: false }).on('error', () => resolve('no answer'));
    const headers = {
      ':method': 'POST',
      ':path': TEMPORAL + path,
      'content-type': 'application/grpc',
      te: 'trailers',
    };
    const answered = (fields) => fields['grpc-status'] && resolve(`gRPC status ${fields['grpc-status']}`);
    const request = session.request(headers).on('response', answered).on('trailers', answered);
    request.on('error', () => resolve('no answer')).on('close', () => resolve('no answer'));
    request.setTimeout(5000, () => resolve('no answer'));
    request.resume().end(NAMESPACE);
  });
}

async function read(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(5000) });
    return await response.text();
  } catch {
    return '';
  }
}

const got = { pages: [], described: [], deleted: [] };
await Promise.all(
  process.argv.slice(2).map(async (port) => {
    for (const path of ['/', '/api/sweeps', '/hullsweep?list-type=2'])
      got.pages.push(await read(`http://127.0.0.1:${port}${path}`));
    for (const url of [`http://127.0.0.1:${port}`, `https://127.0.0.1:${port}`]) {
      got.described.push(await call(url, 'workflowservice.v1.WorkflowService/DescribeNamespace'));
      got.deleted.push(await call(url, 'operatorservice.v1.OperatorService/DeleteNamespace'));
    }
  }),
);
process.stdout.write(JSON.stringify(got), () => process.exit());
