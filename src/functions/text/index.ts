import { concatenation } from './concatenation.js';
import { letterCase } from './letter-case.js';
import { likeFunctions } from './like.js';
import { measuring } from './measuring.js';
import { rewriting } from './rewriting.js';
import { searching } from './searching.js';
import { slicing } from './slicing.js';

export const textFunctions = [
  ...likeFunctions,
  ...searching,
  ...measuring,
  ...slicing,
  ...concatenation,
  ...rewriting,
  ...letterCase,
] as const;
