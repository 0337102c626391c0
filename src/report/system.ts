import { kindOfPd } from '../results/kinds.js';
import type { LaidPd, SystemLayout } from '../spec/layout.js';
import { paragraphs, type TextTable, toTerminal } from './text-table.js';

export function systemTable(layout: SystemLayout): TextTable {
  return {
    head: ['PD', 'role', 'core', 'priority', 'budget/period µs', 'queues'],
    rows: layout.pds.map((each) => [
      each.pd ?? (layout.microkit === undefined ? each.name : `(${each.name})`),
      roleOf(each),
      String(each.core),
      String(each.priority),
      `${each.budgetUs}/${each.periodUs}`,
      queuesOf(each, layout),
    ]),
  };
}

/** What was found in a Microkit file, and what was assumed. */
export function systemText(layout: SystemLayout): string {
  const { file = '', notes = [] } = layout.microkit ?? {};
  return [paragraphs([`Read from ${file}:`]), toTerminal(systemTable(layout)), paragraphs(notes)].join('\n');
}

export function roleOf(pd: LaidPd): string {
  return pd.idle === true ? `${kindOfPd(pd)}, idle` : kindOfPd(pd);
}

/** The Rx queue that it takes packets from, and the Tx queue that it puts them in. */
export function queuesOf({ name }: LaidPd, { queues }: SystemLayout): string {
  const own = queues.filter(({ side, from, to }) => (side === 'rx' ? to : from) === name);
  return [...new Set(own.map(({ side, size }) => `${side === 'rx' ? 'RxU' : 'TxU'} ${size}`))].join(', ');
}
