import { assertions } from './assertions.js';
import { places } from './places.js';
import { randomTexts } from './random-texts.js';

export const runtimeFunctions = [...assertions, ...places, ...randomTexts] as const;
