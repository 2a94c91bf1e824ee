import type { FunctionDefinition } from '../definition.js';

export const numberFunctions = [] as const satisfies readonly FunctionDefinition[];
