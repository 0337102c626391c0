import { z } from 'zod';
import type { Schema } from './validate.js';

type Mapping<Shape extends z.ZodRawShape> = z.ZodObject<
  { -readonly [Key in keyof Shape]: z.ZodOptional<Shape[Key]> },
  z.core.$strict
>;

/** Every key is optional, and no other is allowed. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): Mapping<Shape> {
  return z.strictObject(shape).partial();
}

export function whole(min: number, max: number, description: string): z.ZodInt {
  return z.int().min(min).max(max).describe(description);
}

export function real(min: number, max: number, description: string): z.ZodNumber {
  return z.number().min(min).max(max).describe(description);
}

export function toJsonSchema(schema: z.ZodType): Schema {
  return z.toJSONSchema(schema, {
    target: 'draft-7',
    override: ({ jsonSchema }) => {
      // Any mapping takes dotted paths, merge keys and `x-` keys to hang anchors on; null unsets it.
      if (jsonSchema.additionalProperties !== false || jsonSchema.required !== undefined) return;
      Object.assign(jsonSchema, { patternProperties: { '\\.|^<<$|^x-': {} }, type: ['object', 'null'] });
    },
  }) as Schema;
}
