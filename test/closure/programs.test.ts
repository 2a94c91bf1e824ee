import { testEachWayOfRunning } from './programs/run.js';

testEachWayOfRunning(() => process.execPath);
