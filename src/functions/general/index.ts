import type { FunctionDefinition } from '../definition.js';

export const generalFunctions = [] as const satisfies readonly FunctionDefinition[];
