import { openShop } from './shop.js';
import './suites/queries.js';
import './suites/queue.js';
import './suites/saved-queue.js';
import './suites/tracking.js';
import './suites/any-changes.js';
import './suites/autosave.js';
import './suites/types.js';

// The suites are in one file so that they can share one stack.
beforeAll(openShop);
