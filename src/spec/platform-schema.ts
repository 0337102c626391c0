// The format of platform files, whose numbers a spec can override.
import { z } from 'zod';
import { NIC_CHOICES } from '../sim/platform.js';
import { ASPECT_NAMES } from './envelope.js';
import { mapping, real, whole } from './json-schema.js';
import { LIMITS } from './limits.js';
import { type Parameter, PARAMETERS, type Section } from './parameters.js';

export const parameter = ({ unit, description, key }: Parameter): z.ZodNumber => {
  const counts = ['descriptors', 'frames', 'packets'].includes(unit);
  const least = counts || key === 'link_mbps' || unit === 'ratio' || unit === '%' ? 1 : 0;
  const most = unit === '%' ? 100 : 1e8;
  return (counts ? z.int() : z.number())
    .min(least)
    .max(counts ? LIMITS.queueSize : most)
    .describe(`${description} (${unit})`);
};
const NIC_CHOICE_SHAPE = Object.fromEntries(
  Object.entries(NIC_CHOICES).map(([key, choices]) => [key, z.enum(choices)]),
);

export const section = (name: Section, value: (of: Parameter) => z.ZodType): z.ZodType =>
  mapping({
    ...Object.fromEntries(PARAMETERS.filter((each) => each.section === name).map((each) => [each.key, value(each)])),
    ...(name === 'nic' && NIC_CHOICE_SHAPE),
  });
export const hardwareShape = (value: (of: Parameter) => z.ZodType): z.ZodRawShape => ({
  clock_mhz: real(1, 1e5, 'CPU clock'),
  cores: whole(1, LIMITS.cores, 'Cores on the board'),
  nic: section('nic', value),
  testbed: section('testbed', value),
  linux: section('linux', value),
});

const cycles = real(0, 1e6, 'Cycles');
const pct = real(0, 1e6, 'Percent');
const errors = mapping({ throughput: pct, cpu: pct, rtt: pct });

const sourced = (of: Parameter): z.ZodType =>
  z.union([
    parameter(of),
    z.strictObject({ value: parameter(of), unit: z.literal(of.unit).optional(), origin: z.string().optional() }),
  ]);

export const platformSchema = mapping({
  format: z.int().min(1),
  description: z.string(),
  extends: z.string().describe('A platform that supplies whatever this one leaves out'),
  ...hardwareShape(sourced),
  costs: section('costs', sourced),
  dmb_cycles: z
    .strictObject({ likely: cycles, least: cycles, most: cycles })
    .describe('What a `dmb` barrier costs, for the estimate from instruction counts'),
  often_in: z
    .strictObject({ description: z.string(), nic: mapping(NIC_CHOICE_SHAPE) })
    .describe(
      "A state in which the board is often found. A run warns of it, and a search's winner must hold in it too",
    ),
  estimate: z.boolean().describe('No measurements stand behind it: every result says so, and none quotes an error'),
  fitted_on: mapping(
    Object.fromEntries(ASPECT_NAMES.map((name) => [name, z.array(z.union([z.number(), z.string()]))])),
  ).describe('A point outside this is extrapolation'),
  error_pct: errors.describe('Its mean relative error on what it was fitted to'),
  unfitted_error_pct: errors.describe('The same on runs that it was not fitted to'),
  fitted_to: z.array(z.string()).describe('What `calibrate` was given'),
});
