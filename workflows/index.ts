export { dealLane } from './dispatch-runs.js';
export { solvePage } from './run-chunk.js';
