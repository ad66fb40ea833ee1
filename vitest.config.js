import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, because these tests start real servers and solvers; no test asserts a speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // One more than CI's two cores, because the longest tests mostly wait for servers and leases.
    maxWorkers: 3,
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
  },
});
