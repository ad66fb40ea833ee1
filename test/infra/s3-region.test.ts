import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { parseS3Url } from '../../infra/outside-endpoints.js';
import { openArtifactStore } from '../../store/artifacts.js';
import { makeProject } from '../support/cli.js';

const project = makeProject();
const config = project.write(
  'config',
  '[default]\nregion = eu-west-1\n[profile lab]\nregion = ap-south-1\n[profile bare]\n',
);
const credentials = project.write('credentials', '');

let signature = '';
const server = createServer((request, response) => {
  signature = request.headers.authorization;
  response.end('<ListBucketResult></ListBucketResult>');
}).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => server.close());
afterEach(() => vi.unstubAllEnvs());

it.each([
  [{}, 'eu-west-1'],
  [{ AWS_PROFILE: 'lab' }, 'ap-south-1'],
  [{ AWS_PROFILE: 'lab', AWS_DEFAULT_REGION: 'us-west-1' }, 'us-west-1'],
  [{ AWS_REGION: 'us-west-2', AWS_DEFAULT_REGION: 'us-west-1' }, 'us-west-2'],
  [{ AWS_PROFILE: 'bare', AWS_REGION: '' }, 'us-east-1'],
])('with %j, requests are signed for %s', async (env, region) => {
  for (const [name, value] of Object.entries({
    ...{
      AWS_PROFILE: undefined,
      AWS_REGION: undefined,
      AWS_DEFAULT_REGION: undefined,
      AWS_CA_BUNDLE: undefined,
    },
    ...{
      AWS_CONFIG_FILE: config,
      AWS_SHARED_CREDENTIALS_FILE: credentials,
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    ...env,
  }))
    vi.stubEnv(name, value);
  const bucket = parseS3Url(`http://127.0.0.1:${server.address().port}/bucket`);
  const client = { ...bucket.client, credentials: { accessKeyId: 'key', secretAccessKey: 'secret' } };
  (await openArtifactStore({ ...bucket, client })).close();
  expect(signature).toContain(`/${region}/s3/aws4_request`);
});
