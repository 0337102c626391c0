// One fact of a comparison, as a sentence less its full stop.
import type { Mover, SettingChange } from '../../analysis/compare/causes.js';
import type { Fact } from '../../analysis/compare/findings.js';
import { describeChange } from '../../analysis/compare/thresholds.js';
import { type Difference, pointName } from '../../analysis/compare/verdicts.js';
import { brief } from '../../io/text.js';
import { componentNoun } from '../../results/kinds.js';
import { metricName, metricUnit } from '../../results/metrics.js';

export function wordsFor(fact: Fact): string {
  switch (fact.kind) {
    case 'figure':
      return describeDifference(fact.difference);
    case 'outage':
      return `${pointName(fact.place)} delivers nothing`;
    case 'vanished':
      return `${pointName(fact.place)} has vanished`;
    case 'failed':
      return `${pointName(fact.place)} failed`;
    case 'new-point':
      return pointName(fact.place);
    case 'lost-metric':
      return `${pointName(fact.place)} no longer has ${fact.metric}`;
    case 'bad-packets':
      return `${pointName(fact.place)} had ${fact.count} bad packets`;
    case 'new-variant':
      return `the variant ${fact.variant} is new, so there is nothing to hold it against${fact.dead ? '. Nothing is delivered in it' : ''}`;
    case 'experiment-gone':
      return 'the experiment has vanished';
    case 'experiment-new':
      return fact.sound ? 'the experiment is new' : 'the experiment is new, and has failed points';
    case 'claim': {
      const { claim, expected, simulated } = fact.claim;
      const dropped = fact.dropped ? ', and the change has dropped or loosened it' : '';
      return `the claim "${claim}" no longer holds${dropped}: expected ${expected}, found ${simulated}`;
    }
    case 'loosened': {
      const does = fact.to === null ? 'removes' : `loosens to ${fact.to}`;
      return `the ${metricName(fact.metric)} got worse by more than the base's threshold of ${fact.from}, which the change ${does}`;
    }
    case 'setting':
      return describeSettingChange(fact.change);
    case 'element':
      return fact.change.why === '' ? fact.change.what : `${fact.change.what} (${fact.change.why})`;
    case 'renamed':
      return `${fact.from} is now called ${fact.to}`;
    case 'mover':
      return describeMover(fact.mover);
    case 'defect':
    case 'point-error':
    case 'untested':
    case 'caveat':
      return fact.text;
  }
}

export function describeDifference(difference: Difference): string {
  const { metric, base, current, change } = difference;
  return `${pointName(difference)}: ${metricName(metric)} from ${base.toFixed(1)} to ${current.toFixed(1)} ${metricUnit(metric)} (${describeChange(metric, change)})`;
}

function describeSettingChange({ path, pd, from, to, variants }: SettingChange): string {
  const owner = pd === undefined ? '' : ` (PD ${pd})`;
  const where = variants.length === 0 ? '' : ` (in ${variants.join(', ')})`;
  return `${path}${owner}: ${from ?? 'not set'} → ${to ?? 'not set'}${where}`;
}

function describeMover({ component, kind, from, to, perPacket }: Mover): string {
  const unit = perPacket ? 'cycles per packet' : 'percent of a core';
  return `${componentNoun(component, kind)}, from ${brief(from)} to ${brief(to)} ${unit} on average`;
}
