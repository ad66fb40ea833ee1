// Temporal's histories hold a workflow's name, so both are registered under the names that they were released with.
export { dispatchRunsWorkflow as dealLane } from './dispatch-runs.js';
export { runChunkWorkflow as solvePage } from './run-chunk.js';
export { probeWorkflow } from './probe.js';
