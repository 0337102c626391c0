import type { AppName } from '../../config.js';
import type { Peer } from '../../testbed.js';
import type { App } from './app.js';
import { Echo } from './echo.js';
import { Idle } from './idle.js';
import { RxMostly } from './rx-mostly.js';
import { TxInitiated } from './tx-initiated.js';
import { TxMostly } from './tx-mostly.js';

export const APPS: Record<AppName, Pick<typeof App, 'traffic' | 'answers' | 'connect'> & (new (peer: Peer) => App)> = {
  echo: Echo,
  idle: Idle,
  'rx-mostly': RxMostly,
  'tx-mostly': TxMostly,
  'tx-initiated': TxInitiated,
};
