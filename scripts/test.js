import { ensureBuilt } from './ensure-built.js';

ensureBuilt();
const jest = await import('jest');
await jest.run(process.argv.slice(2));
