// The keys of a spec that say how its results are shown.
import { z } from 'zod';
import { TABLE_NAMES } from '../results/table.js';
import { cell } from './system-schema.js';

export const where = z
  .record(z.string(), z.union([cell, z.array(cell)]))
  .describe('Columns and the values that they must have');

const FIXED_CHARTS = ['throughput', 'rtt', 'cores', 'bars', 'rtt-parts', 'cycles', 'percentiles', 'response'] as const;
const GENERAL_CHARTS = ['line', 'scatter', 'heatmap', 'cdf', 'custom'] as const;

const column = (description: string): z.ZodOptional<z.ZodString> => z.string().describe(description).optional();
const tableName = z.enum(TABLE_NAMES).describe('results by default').optional();

export const SCALES = ['x', 'y', 'cpu', 'color'] as const;

const ends = z.array(z.number()).length(2).describe('Its least and its greatest value').optional();

export const referenceRow = where.describe('Divides each row by the one that differs in these columns').optional();

export const figure = z.string().describe('The number of the figure in the thesis, in quotes').optional();

const chart = z.strictObject({
  type: z.enum([...FIXED_CHARTS, ...GENERAL_CHARTS]),
  name: z.string().describe("Its files' stem").optional(),
  title: z.string().optional(),
  figure,
  note: z.string().describe('A remark that stands under it on the page').optional(),
  table: tableName,
  x: column('The swept path, or the column, on the x axis'),
  y: column('The column on the y axis'),
  color: column('The column that takes the colours'),
  panel: column('The column that has a panel for each of its values'),
  log: z.array(z.enum(SCALES)).describe('The scales that are logarithmic. The rest are linear').optional(),
  range: z.strictObject({ x: ends, y: ends, cpu: ends, color: ends }).optional(),
  width_mm: z.number().min(60).max(500).describe('How wide its PDF is').optional(),
  where: where.optional(),
  relative_to: referenceRow,
  vega_lite: z.record(z.string(), z.unknown()).describe('For a custom chart, whose data is the table').optional(),
});

const table = z.strictObject({
  name: z.string().describe("Its files' stem"),
  table: tableName,
  columns: z.array(z.string()),
  where: where.optional(),
  relative_to: referenceRow,
  digits: z.record(z.string(), z.int().min(0).max(6)).describe("A column's digits after the point").optional(),
  intervals: z.boolean().describe('Gives each figure its 95% interval over the repeats').optional(),
});

export const presentation = z
  .strictObject({
    title: z.string(),
    description: z.string().describe('A paragraph for the top of the page'),
    labels: z
      .record(z.string(), z.string())
      .describe('What charts and tables call a variant, client, setting, swept value or column'),
    charts: z.array(chart),
    extra_charts: z.boolean().describe('False draws only the charts that the spec lists'),
    tables: z.array(table).describe('Each is written as Markdown and as LaTeX'),
  })
  .partial();

export type Presentation = z.infer<typeof presentation>;
export type ChartSpec = z.infer<typeof chart>;
export type ScaleName = (typeof SCALES)[number];
export type TableSpec = z.infer<typeof table>;
