export { dispatchRunsWorkflow } from './dispatch-runs.js';
export { runChunkWorkflow } from './run-chunk.js';
export { probeWorkflow } from './probe.js';
