// What a worker thread loads: the simulator and nothing else. Its bundle's hash is part of every cache key.
export { simulate as default } from '../sim/simulate.js';
