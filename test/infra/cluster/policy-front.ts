import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';

/** IAM's `*` matches any text. */
const matches = (patterns: string | string[], text: string) =>
  [patterns].flat().some((pattern) => new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(text));

/** The action and the resource that Amazon's reference gives for a path-style request. */
function permissionFor({ method, url }: http.IncomingMessage) {
  const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
  const path = decodeURIComponent(pathname).replace(/^\/|\/$/g, '');
  const actions = path.includes('/')
    ? { GET: 'GetObject', HEAD: 'GetObject', PUT: 'PutObject', DELETE: 'DeleteObject' }
    : { GET: 'ListBucket', HEAD: 'ListBucket', PUT: 'CreateBucket' };
  return {
    action: `s3:${actions[method]}`,
    resource: `arn:aws:s3:::${path}`,
    prefix: searchParams.get('prefix'),
  };
}

/** Passes on to the S3 server at `port` the requests that an IAM policy allows, less the actions in `withheld`. */
export async function policyFront(policy, port: number) {
  const withheld = new Set<string>();
  const refused: string[] = [];
  const server = http.createServer((request, response) => {
    const { action, resource, prefix } = permissionFor(request);
    const allows = ({ Effect, Action, Resource, Condition }) =>
      Effect === 'Allow' &&
      matches(Action, action) &&
      matches(Resource, resource) &&
      (!Condition || (prefix !== null && matches(Condition.StringLike['s3:prefix'], prefix)));
    if (withheld.has(action) || !policy.Statement.some(allows)) {
      refused.push(`${action} ${resource}`);
      request.resume();
      response.writeHead(403, { 'content-type': 'application/xml' });
      return response.end('<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>');
    }
    const { method, url: path, headers } = request;
    const passed = http.request({ host: '127.0.0.1', port, method, path, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    pipeline(request, passed, (error) => error && response.destroy());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { port: (server.address() as AddressInfo).port, withheld, refused };
}
