#!/usr/bin/env node
import { exitWithFailure } from './exit-with-failure.js';
import { createProgram } from './program.js';

await createProgram().parseAsync().catch(exitWithFailure);
