import { newerNode } from '../../bench/peers/environments.mjs';
import { testEachWayOfRunning } from '../closure/programs/run.js';

testEachWayOfRunning(newerNode);
