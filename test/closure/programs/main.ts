import { mapInWorker } from 'flintframe';
import { runScenario } from './scenario.js';

// Printed once, since no worker may run this module again.
console.log('started');
export const done = runScenario(mapInWorker).then(() => console.log('passed'));
