// Writes the JSON Schemas in schema/ from src/spec/schema.ts.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({ entryPoints: ['src/spec/schema.ts'], bundle: true, format: 'esm', write: false });
const { specSchema, platformSchema, toJsonSchema } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
);
for (const [name, schema] of Object.entries({ spec: specSchema, platform: platformSchema })) {
  writeFileSync(`schema/${name}.schema.json`, `${JSON.stringify(toJsonSchema(schema), null, 2)}\n`);
}
