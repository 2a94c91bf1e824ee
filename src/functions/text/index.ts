import type { FunctionDefinition } from '../definition.js';

export const textFunctions = [] as const satisfies readonly FunctionDefinition[];
