// What a worker thread loads: the simulator and nothing else.
export { simulate as default } from '../sim/simulate.js';
