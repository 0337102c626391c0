// Writes the JSON Schemas in schema/ from src/spec/schema.ts.
import { writeFileSync } from 'node:fs';
import { PLATFORM_SCHEMA, SPEC_SCHEMA } from '../dist/spec/schema.js';

for (const [name, schema] of Object.entries({ spec: SPEC_SCHEMA, platform: PLATFORM_SCHEMA })) {
  writeFileSync(`schema/${name}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
}
