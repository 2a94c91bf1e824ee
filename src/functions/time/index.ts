import type { FunctionDefinition } from '../definition.js';

export const timeFunctions = [] as const satisfies readonly FunctionDefinition[];
