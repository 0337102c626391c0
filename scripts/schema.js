// Writes the JSON Schemas in schema/ .
import { writeFileSync } from 'node:fs';
import { LAB_SCHEMA } from '../dist/board/lab/lab.js';
import { PLATFORM_SCHEMA } from '../dist/spec/platform-schema.js';
import { SPEC_SCHEMA } from '../dist/spec/schema.js';

for (const [name, schema] of Object.entries({ spec: SPEC_SCHEMA, platform: PLATFORM_SCHEMA, lab: LAB_SCHEMA })) {
  writeFileSync(`schema/${name}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
}
