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

export function roleOf({ kind, path, idle = false }: LaidPd): string {
  const role = kind ?? kindAt(path);
  return idle ? `${role}, idle` : role;
}

/** A layout that was stored without kinds has only clients and neighbours at the third level. */
function kindAt(path: string): string {
  const keys = path.split('.');
  if (keys.length !== 3) return keys[keys.length - 1];
  return keys[1] === 'others' ? 'neighbour' : 'client';
}

/** The Rx queue that it takes packets from, and the Tx queue that it puts them in. */
export function queuesOf({ name }: LaidPd, { queues }: SystemLayout): string {
  const own = queues.filter(({ side, from, to }) => (side === 'rx' ? to : from) === name);
  return [...new Set(own.map(({ side, size }) => `${side === 'rx' ? 'RxU' : 'TxU'} ${size}`))].join(', ');
}
