import { randomLcg, randomLogNormal } from 'd3-random';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { speedRatio } from '../../analysis/speed-ratio.js';
import { shiftedGeometricMean } from '../../analysis/times.js';
import { ensurePackages } from '../../support/tools/python-packages.js';

const draw = randomLogNormal.source(randomLcg(7))(0, 1);

function sample(size: number, slowdown: number, record = (seconds: number) => seconds) {
  return Array.from({ length: size }, () => {
    const seconds = 20 * draw();
    return [record(seconds), record(seconds * slowdown * draw() ** 0.5)];
  });
}

it('agrees with SciPy on means, ratios, bootstrap intervals and the Wilcoxon test', async () => {
  // Rounded and capped times give ties and zeros. The sizes reach the exact test, and both branches of the normal tail.
  const coarse = (seconds: number) => Math.min(60, 10 * Math.ceil(seconds / 10));
  const samples = [
    sample(8, 1.5),
    sample(50, 1.2),
    sample(11, 2, coarse),
    sample(51, 1),
    sample(150, 1.05, coarse),
    sample(300, 1.6),
  ];
  const { stdout } = await execa('python3', ['test/analysis/scipy-statistics.py'], {
    input: JSON.stringify(samples),
    env: { PYTHONPATH: await ensurePackages('oracles'), OPENBLAS_NUM_THREADS: '1' },
  });
  const answers = JSON.parse(stdout);
  expect(answers).toHaveLength(samples.length);
  for (const [index, expected] of answers.entries()) {
    const pairs = samples[index];
    const { ratio, interval, test } = speedRatio(pairs);
    expect(shiftedGeometricMean(pairs.map(([seconds]) => seconds))).toBeCloseTo(expected.mean, 9);
    expect(ratio).toBeCloseTo(expected.ratio, 10);
    expect(test.statistic).toBe(expected.statistic);
    expect(test.p / expected.p).toBeCloseTo(1, 9);
    // The two draw different resamples; a 90% interval would be off by 8% of the width at each end.
    const width = expected.interval[1] - expected.interval[0];
    for (const end of [0, 1])
      expect(Math.abs(interval[end] - expected.interval[end]) / width).toBeLessThan(0.05);
  }
});
