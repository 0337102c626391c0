// A spec's variants as a manifest keeps them.
import { Problems } from '../io/errors.js';
import type { ResolvedVariant } from '../results/store.js';
import type { Cell } from '../results/table.js';
import { memberOf } from './assignments.js';
import { OVERRIDES, valueOf } from './parameters.js';
import { type Spec } from './spec.js';
import { cellOf } from './sweep.js';

/** Each variant's settings and sweep, with `extends` and `--set` applied. */
export function describeVariants(spec: Spec): Record<string, ResolvedVariant> {
  return Object.fromEntries(
    spec.variants.map((variant) => {
      const settings = [...spec.settingsAt({ variant, steps: [] }).inForce].map(
        ({ path, value }) => [path, value] as const,
      );
      const sweep = variant.axes.flatMap(({ paths, steps }) =>
        paths.map((path, i) => [path, steps.map(({ cells }) => cells[i])] as const),
      );
      return [variant.name, { settings: Object.fromEntries(settings), sweep: Object.fromEntries(sweep) }];
    }),
  );
}

/** For each variant, the value that each swept path would have if the spec did not set it. */
export function describeDefaults(spec: Spec): Record<string, Record<string, Cell>> {
  return Object.fromEntries(
    spec.variants.map((variant) => {
      const settings = spec.settingsAt({ variant, steps: variant.axes.map(({ steps }) => steps[0]) });
      spec.resolver.resolve(settings, new Problems());
      const defaults = spec.columns.map((path): [string, Cell] => {
        const parameter = OVERRIDES.get(path);
        if (parameter !== undefined) return [path, valueOf(spec.resolver.platformOf(settings).platform, parameter)];
        const [first = ''] = settings.namesIn(memberOf(path)?.section.path ?? '');
        return [path, cellOf(settings.defaults.get(path.replace('*', () => first)) ?? null)];
      });
      return [variant.name, Object.fromEntries(defaults)];
    }),
  );
}
