#!/usr/bin/env node
import { run } from '@oclif/core';
import { guardOutput, handle } from '../dist/cli/errors.js';

guardOutput();
await run(process.argv.slice(2), import.meta.url).catch(handle);
