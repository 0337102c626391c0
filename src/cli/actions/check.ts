import { plural, printable } from '../../io/text.js';
import type { Answer } from '../command.js';
import { loadSpecs } from '../specs.js';

export function check(args: readonly unknown[], flags: { set?: string[] }): Answer {
  const specs = loadSpecs(args, flags.set).map(({ name, file, cases, warnings }) => ({
    name,
    file,
    points: cases.length,
    warnings,
  }));
  return {
    json: { specs },
    text: specs.map(({ name, points }) => `${printable(name)}: valid, ${plural(points, 'point')}`).join('\n'),
  };
}
