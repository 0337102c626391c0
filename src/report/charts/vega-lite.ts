// The pieces of a chart, in Vega-Lite's own types.
import type { Axis as AnyAxis } from 'vega-lite/types_unstable/axis.js';
import type { MarkPropFieldDef, PositionFieldDef } from 'vega-lite/types_unstable/channeldef.js';
import type { Encoding as AnyEncoding } from 'vega-lite/types_unstable/encoding.js';
import type { ExprRef } from 'vega-lite/types_unstable/expr.js';
import type { MarkDef } from 'vega-lite/types_unstable/mark.js';
import type { GenericConcatSpec } from 'vega-lite/types_unstable/spec/concat.js';
import type { LayerSpec, TopLevel, UnitSpec } from 'vega-lite/types_unstable/spec/index.js';

export type Mark = MarkDef;
export type Encoding = AnyEncoding<string>;
export type Position = PositionFieldDef<string>;
export type Axis = AnyAxis<ExprRef>;
/** A colour or a shape for each series. */
export type BySeries = MarkPropFieldDef<string, 'nominal'>;

/** One mark with its data. */
export type Unit = UnitSpec<string>;
export type Layer = LayerSpec<string> | Unit;
export type View = Layer & { readonly width: number; readonly height: number };
/** A panel, with the text above it. */
export type Titled = View & { readonly heading?: string };
export type Figure = TopLevel<GenericConcatSpec<View>>;

/** One of a mark's data. */
export type Datum = Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface Place {
  readonly x: Position;
  readonly y: Position;
}

export function marksOf(view: Layer): Unit[] {
  return 'layer' in view ? view.layer.flatMap(marksOf) : [view];
}

export function positionOf({ encoding }: Unit, channel: keyof Place): Position | undefined {
  return encoding?.[channel] as Position | undefined;
}

export function styleOf({ mark }: Unit): Mark {
  return (typeof mark === 'object' ? mark : { type: mark }) as Mark;
}
