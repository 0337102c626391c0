#!/usr/bin/env node
import { run } from '@oclif/core';
import { handle } from '../dist/cli/errors.js';

await run(process.argv.slice(2), import.meta.url).catch(handle);
