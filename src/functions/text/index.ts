import { characters } from './characters.js';
import { concatenation } from './concatenation.js';
import { formatting } from './formatting.js';
import { letterCase } from './letter-case.js';
import { likeFunctions } from './like.js';
import { measuring } from './measuring.js';
import { parts } from './parts.js';
import { rewriting } from './rewriting.js';
import { searching } from './searching.js';
import { slicing } from './slicing.js';
import { urls } from './urls.js';
import { words } from './words.js';

export const textFunctions = [
  ...likeFunctions,
  ...searching,
  ...measuring,
  ...slicing,
  ...concatenation,
  ...rewriting,
  ...letterCase,
  ...parts,
  ...characters,
  ...words,
  ...formatting,
  ...urls,
] as const;
