import type { Scheduling } from '../sim/config.js';
import type { Settings } from './settings.js';

const TIMESLICE_US = 20_000;

export function timesliced(core: number, priority: number, budgetUs = TIMESLICE_US): Scheduling {
  return { core, priority, budgetUs, periodUs: budgetUs };
}

/**
 * A PD's scheduling, from the first of its paths that has each key. As in Microkit, a period that is not given equals
 * the budget, except that the driver's stays 400 µs.
 */
export function scheduling(settings: Settings, where: string | readonly string[], defaults: Scheduling): Scheduling {
  const paths = [where].flat();
  const budgetUs = settings.first(paths, 'budget_us', defaults.budgetUs);
  return {
    core: settings.first(paths, 'core', defaults.core),
    priority: settings.first(paths, 'priority', defaults.priority),
    budgetUs,
    periodUs: settings.first(
      paths,
      'period_us',
      defaults.periodUs === defaults.budgetUs ? budgetUs : defaults.periodUs,
    ),
  };
}
