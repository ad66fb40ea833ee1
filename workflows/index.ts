export { dealLane } from './dispatch-runs.js';
export { probeWorkflow } from './probe.js';
export { solvePage } from './run-chunk.js';
