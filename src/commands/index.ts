import { CacheCommand } from './cache.js';
import { Calibrate } from './calibrate.js';
import { Check } from './check.js';
import { Compare } from './compare.js';
import { Explain } from './explain.js';
import { Fidelity } from './fidelity.js';
import { History } from './history.js';
import { Import } from './import.js';
import { Init } from './init.js';
import { List } from './list.js';
import { Plot } from './plot.js';
import { Run } from './run.js';
import { Search } from './search.js';
import { Trace } from './trace.js';

export const COMMANDS = {
  cache: CacheCommand,
  calibrate: Calibrate,
  check: Check,
  compare: Compare,
  explain: Explain,
  fidelity: Fidelity,
  history: History,
  import: Import,
  init: Init,
  list: List,
  plot: Plot,
  run: Run,
  search: Search,
  trace: Trace,
};
